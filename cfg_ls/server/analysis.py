"""What follows each edit: the grammar's diagnostics first, then the tests' results."""

import asyncio
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pygls.exceptions import JsonRpcException

from cfg_ls import limits
from cfg_ls.checks.finding import Finding, with_note_of_more
from cfg_ls.ide.suites import Suite
from cfg_ls.ide.test_findings import (
    explain_briefly,
    followers,
    forget_other_tests,
    reported,
    suspect_rules,
)
from cfg_ls.server.buffers import Buffer, Text
from cfg_ls.server.diagnostics import diagnostic
from cfg_ls.server.publishing import Publisher, Report
from cfg_ls.server.state import Server
from cfg_ls.server.threads import Progress, in_thread
from cfg_ls.server.workspace import Context
from cfg_ls.suite.judging import Verdict
from cfg_ls.syntax.spans import on_line, text_in
from cfg_ls.views.json_types import Json
from cfg_ls.views.test_report import hint_for
from cfg_ls.work import report_progress

RESULTS_NOTIFICATION = "cfg-ls/results"
QUICK_STEPS = 200_000
"""Sentences that need more wait for a later round, so that one slow line holds up no other."""

_PAUSE_BEFORE_SEARCH = 0.4
"""Seconds without an edit, so that the search for a wrong rule never competes with typing."""
_SMALL_GRAMMAR_RULES = 300
_SMALL_SUITE_LETTERS = 2_000


class Round(NamedTuple):
    """For each suite, the verdicts that are known so far."""

    verdicts: list[list[Verdict]]
    is_complete: bool


class Analyst:
    """Runs one analysis at a time for each grammar."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._publisher = Publisher(server)
        self._judging: set[Buffer] = set()
        """The grammars that could judge sentences when their results were last announced."""

    def restart(self, grammar: Buffer) -> None:
        if running := self._server.analyses.get(grammar):
            running.cancel()
        context = Context(self._server.files, grammar, grammar)
        self._server.analyses[grammar] = asyncio.ensure_future(self._analyse(grammar, context))

    def regroup(self) -> None:
        """After files came or went: stops for what is no grammar now, and starts for what is."""
        self._server.files.find_unopened_grammars()
        grammars = self._server.files.grammars()
        for gone in [each for each in self._server.analyses if each not in grammars]:
            self._server.analyses.pop(gone).cancel()
            self._publisher.withdraw(gone)
            self._judging.discard(gone)
            if self._server.refreshes_hints:
                self._server.workspace_inlay_hint_refresh(None)
        for grammar in grammars:
            if grammar not in self._server.analyses:
                self.restart(grammar)

    async def _analyse(self, grammar: Buffer, context: Context) -> None:
        text = context.grammar_text
        try:
            own, known, early = await in_thread(partial(_first_look, context))
            self._claim(grammar, frozenset(s.path for s in context.suites[1:] if s.path))
            # A sentence file may have been opened or edited before it was known to be ours.
            open_text = self._server.files.open_text
            if any(open_text(s.path) not in (None, context.text_of(s)) for s in context.suites[1:]):
                return self.restart(grammar)
            if not _is_small(context):
                self._publisher.publish(grammar, early, is_final=False)
            for steps in (QUICK_STEPS, None):
                if not known.is_complete:
                    progress = Progress(self._server, "Running the tests", can_cancel=False)
                    judging = partial(_judge, context, steps)
                    known = await in_thread(judging, progress, self._server.is_user_waiting)
                self._announce(grammar, context, known)
                reports = await in_thread(partial(_reports, context, own, known, False))
                self._publisher.publish(grammar, reports, is_final=known.is_complete)
                if known.is_complete:
                    break
            forget_other_tests([suite.view for suite in context.suites])
            if _deserves_a_search(context, known):
                await self._search(grammar, context, own, known)
        except JsonRpcException as error:
            finding = Finding("syntax", "error", on_line(0, 0, 0), error.message)
            self._publisher.publish(
                grammar, [Report(text, [diagnostic(finding, text.uri, context.mapper())])]
            )

    async def _search(
        self, grammar: Buffer, context: Context, own: list[Json], known: Round
    ) -> None:
        await asyncio.sleep(_PAUSE_BEFORE_SEARCH)
        search = partial(context.snapshot.repairs.of, context.tests)
        if (await in_thread(search, None, self._server.is_user_waiting)).causes:
            reports = await in_thread(partial(_reports, context, own, known, False))
            self._publisher.publish(grammar, reports)

    def _claim(self, grammar: Buffer, paths: frozenset[Path]) -> None:
        if changed := paths ^ grammar.sentence_paths:
            grammar.sentence_paths = paths
            self.regroup()
            for other in self._server.files.grammars_reading(changed):
                if other is not grammar:
                    self.restart(other)

    def _announce(self, grammar: Buffer, context: Context, known: Round) -> None:
        server = self._server
        if server.refreshes_hints:
            server.workspace_inlay_hint_refresh(None)
        # Tests have lenses only while their grammar can judge them.
        if (grammar in self._judging) == bool(context.snapshot.examiner.refusal):
            self._judging ^= {grammar}
            if context.suites[1:] and server.capability("workspace.code_lens.refresh_support"):
                server.workspace_code_lens_refresh(None)
        if server.wants_results:
            files = [
                _results(context.text_of(suite), suite, verdicts)
                for suite, verdicts in zip(context.suites, known.verdicts, strict=True)
            ]
            params = {"uri": grammar.text.uri, "complete": known.is_complete, "files": files}
            server.protocol.send_plain(RESULTS_NOTIFICATION, params)


def _first_look(context: Context) -> tuple[list[Json], Round, list[Report]]:
    """The grammar's own diagnostics, and what is remembered of the tests."""
    findings = context.snapshot.editor_findings.listed(limits.FINDINGS_PER_CODE)
    findings += context.suites_and_findings[1]
    own = [diagnostic(finding, context.text.uri, context.mapper()) for finding in findings]
    known = _judge(context, 0)
    return own, known, _reports(context, own, known, True)


def _deserves_a_search(context: Context, known: Round) -> bool:
    snapshot = context.snapshot
    pairs = zip(context.suites, known.verdicts, strict=True)
    is_failing = any(v.passed is False for suite, own in pairs for v in reported(suite.view, own))
    is_done = snapshot.repairs.known(context.tests) is not None
    return is_failing and not is_done and not snapshot.document.unreadable_rules


def _is_small(context: Context) -> bool:
    """Then results follow so soon that an earlier report would only make squiggles flicker."""
    letters = sum(len(test.sentence) for suite in context.suites for test in suite.view.tests)
    rules = len(context.snapshot.document.grammar.rules)
    return rules < _SMALL_GRAMMAR_RULES and letters < _SMALL_SUITE_LETTERS


def _judge(context: Context, steps: int | None) -> Round:
    examiner = context.snapshot.examiner
    total = sum(len(suite.view.tests) for suite in context.suites)
    verdicts: list[list[Verdict]] = []
    done = 0
    for suite in context.suites:
        verdicts.append([])
        for test in suite.view.tests:
            report_progress(f"{done} of {total}")
            verdict = examiner.judge(test) if steps is None else examiner.judge_quickly(test, steps)
            if verdict:
                verdicts[-1].append(verdict)
                done += 1
    return Round(verdicts, done == total)


def _reports(context: Context, own: list[Json], known: Round, if_remembered: bool) -> list[Report]:
    reports = []
    grouped = followers(context.snapshot, context.tests)
    for suite, verdicts in zip(context.suites, known.verdicts, strict=True):
        text, failed = context.text_of(suite), reported(suite.view, verdicts)
        shown = failed[: limits.FINDINGS_PER_CODE]
        explained = (
            Finding("test-failed", "error", verdict.test.span, grouped[id(verdict.test)])
            if id(verdict.test) in grouped
            else explain_briefly(suite.view, verdict, if_remembered)
            for verdict in shown
        )
        findings = list(filter(None, explained))
        findings = with_note_of_more(findings, len(failed) - len(shown))
        problems = suite.problems[: limits.FINDINGS_PER_CODE]
        findings += [Finding("syntax", "error", *problem) for problem in problems]
        if suite.view.is_grammar:
            findings += suspect_rules(context.snapshot, context.tests)
        if suite.view.doubt:
            findings.append(Finding("syntax", "warning", *suite.view.doubt))
        diagnostics = [diagnostic(finding, text.uri, context.mapper(text)) for finding in findings]
        reports.append(Report(text, own + diagnostics if suite.view.is_grammar else diagnostics))
    return reports


def _results(text: Text, suite: Suite, verdicts: list[Verdict]) -> Json:
    by_line = {verdict.test.line: verdict for verdict in verdicts}
    tests = [
        {
            "line": test.line,
            "label": text_in(text.lines, test.span),
            "passed": by_line[test.line].passed if test.line in by_line else None,
            "result": hint_for(by_line[test.line]) if test.line in by_line else None,
        }
        for test in suite.view.tests
    ]
    return {"uri": text.uri, "version": text.version, "tests": tests}

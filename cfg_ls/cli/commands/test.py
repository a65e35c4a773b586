"""`cfg-ls test`."""

import re
import sys
from collections import Counter, defaultdict
from itertools import islice
from typing import TextIO

from cfg_ls import limits
from cfg_ls.checks.catalogue import loads_in_nltk
from cfg_ls.checks.finding import Finding
from cfg_ls.cli.arguments import Arguments
from cfg_ls.cli.excerpts import excerpt
from cfg_ls.cli.inputs import GrammarFile, for_each_grammar, open_suites, usable
from cfg_ls.cli.terminal import CANNOT_RUN, FAILURE, SUCCESS, show, show_json, tell
from cfg_ls.ide.nearby_files import sentence_files_for
from cfg_ls.ide.snapshot import Snapshot
from cfg_ls.ide.suites import Suite
from cfg_ls.ide.test_findings import code_for, explain, reported
from cfg_ls.prose import listed, quoted, shortened
from cfg_ls.render.styled import Style, line
from cfg_ls.suite.coverage import unused_rules
from cfg_ls.suite.judging import Verdict
from cfg_ls.syntax.spans import text_in
from cfg_ls.syntax.testlines import TestLine
from cfg_ls.views.json_types import Json
from cfg_ls.views.test_report import hint_for, verdict_json
from cfg_ls.work import report_progress

_FAILURES_WITH_FIXES = 5
_FIXES_SHOWN = 3
_STYLES: dict[bool | None, Style] = {True: "good", False: "bad", None: "warning"}


def test(arguments: Arguments) -> int:
    results: list[Json] = []

    def test_file(file: GrammarFile) -> int:
        suites, is_whole = open_suites(usable(file), arguments.sentences)
        verdicts = _run(file, suites, results if arguments.format == "json" else None)
        if arguments.coverage:
            _show_coverage(file, verdicts, sys.stderr if arguments.format == "json" else sys.stdout)
        document = file.snapshot.document
        is_whole &= all(document.statements[s.line].form != "test" for s, _ in document.problems)
        if refusal := file.snapshot.examiner.refusal:
            tell(f"{file.name}: {refusal}")
        elif not verdicts and is_whole:
            beside = sentence_files_for(file.snapshot, file.path) if file.path else []
            advice = (
                f"Try --sentences {file.path.with_name(beside[0])}" if beside and file.path else ""
            )
            tell(f"{file.name} has no tests. {advice or 'Add a line such as: #> the dog barks'}")
        if refusal or not is_whole or any(verdict.passed is None for verdict in verdicts):
            return CANNOT_RUN
        if arguments.strict and not _is_spotless(file, suites):
            return FAILURE
        return SUCCESS if all(verdict.passed for verdict in verdicts) else FAILURE

    status = for_each_grammar(arguments, test_file)
    if arguments.format == "json":
        show_json(results)
    return status


def _is_spotless(file: GrammarFile, suites: list[Suite]) -> bool:
    document, examiner = file.snapshot.document, file.snapshot.examiner
    if not loads_in_nltk(document) or not (
        file.stored.nltk_can_decode or document.embedding.loader
    ):
        tell(f"{file.name} does not load in NLTK. cfg-ls check says why.")
        return False
    views = [suite.view for suite in suites]
    return any(view.tests for view in views) and not any(
        view.doubt or reported(view, list(map(examiner.judge, view.tests))) for view in views
    )


def _run(file: GrammarFile, suites: list[Suite], results: list[Json] | None) -> list[Verdict]:
    snapshot = file.snapshot
    everything = [each for suite in suites for each in suite.view.tests]
    verdicts: list[Verdict] = []
    failures: list[tuple[Suite, Verdict]] = []
    for suite in suites:
        if suite.view.doubt:
            warning = Finding("syntax", "warning", *suite.view.doubt)
            show(excerpt(suite.map, warning), None if results is None else sys.stderr)
        for each in suite.view.tests:
            report_progress(f"Test {len(verdicts) + 1} of {len(everything)}")
            verdicts.append(verdict := snapshot.examiner.judge(each))
            is_explained = bool(code_for(snapshot, verdict)) and not suite.view.doubt
            if verdict.passed and not reported(suite.view, [verdict]):
                is_explained = False
            if results is not None:
                finding = explain(snapshot, verdict, everything) if is_explained else None
                place = suite.map.place(each.span)
                results.append(verdict_json(place.text.name, place, verdict, finding))
                continue
            _show_result(suite, verdict)
            if is_explained and verdict.passed is False:
                failures.append((suite, verdict))
            elif is_explained:
                show(excerpt(suite.map, explain(snapshot, verdict)))
    if results is None:
        tally = Counter(verdict.passed for verdict in verdicts)
        unjudged = f", {tally[None]} not judged" * bool(tally[None])
        show(
            [line(f"{file.name}: {tally[True]} passed, {tally[False]} failed{unjudged}", "heading")]
        )
        sys.stdout.flush()
        _explain_failures(snapshot, everything, failures)
    return verdicts


def _explain_failures(
    snapshot: Snapshot, suite: list[TestLine], failures: list[tuple[Suite, Verdict]]
) -> None:
    """Tests that fail for one reason are explained once."""
    is_searched = bool(failures) and not snapshot.document.unreadable_rules
    found = snapshot.repairs.of(suite, None, limits.REPAIR_SECONDS / 2) if is_searched else None
    cause_of = {
        id(suite[n]): own for own in reversed(found.causes if found else []) for n in own[0].mends
    }
    groups: dict[object, list[tuple[Suite, Verdict]]] = defaultdict(list)
    for failure in failures:
        test, outcome, _ = failure[1]
        unknown = tuple(outcome.reading.words[index] for index in outcome.reading.unknown)
        groups[id(cause_of[id(test)]) if id(test) in cause_of else unknown or id(test)].append(
            failure
        )
    for number, [(own, verdict), *others] in enumerate(groups.values()):
        finding = explain(snapshot, verdict, suite)
        show([[], *excerpt(own.map, finding)])
        if others:
            alike = listed([quoted([each.test.sentence]) for _, each in others], most=2)
            show([[("     = likewise: ", "muted"), (alike, "plain")]])
        # Where the search was cut short, asking for more fixes would begin it again.
        is_quick = not found or found.is_complete or id(verdict.test) in cause_of
        if is_quick and number < _FAILURES_WITH_FIXES:
            fixes = finding.fixes()
            show(
                [("     = try: ", "muted"), (fix.title, "plain")]
                for fix in islice(fixes, _FIXES_SHOWN)
            )
    if found and not found.is_complete:
        tell("The search for a wrong rule was cut short. cfg-ls repair looks for longer.")


def _show_result(suite: Suite, verdict: Verdict) -> None:
    mark, result = hint_for(verdict).split(" ", 1)
    text = shortened(re.sub(r"\s*\n\s*", " ", text_in(suite.view.lines, verdict.test.span)), 200)
    show([[(mark, _STYLES[verdict.passed]), (f" {text}  ", "plain"), (result, "muted")]])


def _show_coverage(file: GrammarFile, verdicts: list[Verdict], stream: TextIO) -> None:
    from cfg_ls.views.coverage import coverage  # Its searches would slow the start of every run.

    unused = unused_rules(file.snapshot.working_examiner(), verdicts)
    show(coverage(file.snapshot, unused).lines, stream)

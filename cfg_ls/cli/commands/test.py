"""`cfg-ls test`."""

import itertools
import re
import sys
from collections import Counter
from pathlib import Path
from typing import TextIO

from cfg_ls.checks.catalogue import loads_in_nltk
from cfg_ls.checks.finding import Finding
from cfg_ls.cli.arguments import Arguments
from cfg_ls.cli.excerpts import excerpt
from cfg_ls.cli.inputs import GrammarFile, for_each_file, open_suites, open_to_use
from cfg_ls.cli.terminal import CANNOT_RUN, FAILURE, SUCCESS, show, show_json, tell
from cfg_ls.ide.suites import Suite, likely_sentence_files
from cfg_ls.ide.test_findings import code_for, explain, reported
from cfg_ls.prose import shortened
from cfg_ls.render.styled import Style, line
from cfg_ls.suite.coverage import unused_rules
from cfg_ls.suite.judging import Verdict
from cfg_ls.syntax.spans import text_in
from cfg_ls.views.json_types import Json
from cfg_ls.views.test_report import hint_for, verdict_json
from cfg_ls.work import report_progress

_FAILURES_WITH_FIXES = 5
_FIXES_SHOWN = 3
_STYLES: dict[bool | None, Style] = {True: "good", False: "bad", None: "warning"}


def test(arguments: Arguments) -> int:
    results: list[Json] = []

    def test_file(name: str) -> int:
        file = open_to_use(name, arguments)
        suites, is_whole = open_suites(file, arguments, arguments.sentences)
        verdicts = _run(file, suites, results if arguments.format == "json" else None)
        if arguments.coverage:
            _show_coverage(file, verdicts, sys.stderr if arguments.format == "json" else sys.stdout)
        document = file.snapshot.document
        is_whole &= all(document.statements[s.line].form != "test" for s, _ in document.problems)
        if refusal := file.snapshot.examiner.refusal:
            tell(f"{file.name}: {refusal}")
        elif not verdicts and is_whole:
            beside = likely_sentence_files(file.snapshot, file.path) if file.path else []
            advice = f"Try --sentences {Path(name).with_name(beside[0])}" if beside else ""
            tell(f"{file.name} has no tests. {advice or 'Add a line such as: #> the dog barks'}")
        if refusal or not is_whole or any(verdict.passed is None for verdict in verdicts):
            return CANNOT_RUN
        if arguments.strict and not _is_spotless(file, suites):
            return FAILURE
        return SUCCESS if all(verdict.passed for verdict in verdicts) else FAILURE

    status = for_each_file(arguments, test_file)
    if arguments.format == "json":
        show_json(results)
    return status


def _is_spotless(file: GrammarFile, suites: list[Suite]) -> bool:
    document, examiner = file.snapshot.document, file.snapshot.examiner
    if not loads_in_nltk(document) or not file.source.nltk_can_decode:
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
    tally: Counter[bool | None] = Counter()
    for suite in suites:
        name = file.name if suite.view.is_grammar else str(suite.path)
        if suite.view.doubt:
            warning = Finding("syntax", "warning", *suite.view.doubt)
            show(excerpt(name, suite.view.lines, warning), None if results is None else sys.stderr)
        for each in suite.view.tests:
            report_progress(f"Test {len(verdicts) + 1} of {len(everything)}")
            verdicts.append(verdict := snapshot.examiner.judge(each))
            tally[verdict.passed] += 1
            is_explained = bool(code_for(snapshot, verdict)) and not suite.view.doubt
            if verdict.passed and not reported(suite.view, [verdict]):
                is_explained = False
            finding = explain(snapshot, verdict, everything) if is_explained else None
            if results is not None:
                results.append(verdict_json(name, verdict, finding))
            else:
                _show(name, suite, verdict, finding, tally[False] <= _FAILURES_WITH_FIXES)
    if results is None:
        unjudged = f", {tally[None]} not judged" * bool(tally[None])
        show(
            [line(f"{file.name}: {tally[True]} passed, {tally[False]} failed{unjudged}", "heading")]
        )
    return verdicts


def _show(name: str, suite: Suite, verdict: Verdict, finding: Finding | None, fixes: bool) -> None:
    mark, result = hint_for(verdict).split(" ", 1)
    text = shortened(re.sub(r"\s*\n\s*", " ", text_in(suite.view.lines, verdict.test.span)), 200)
    show([[(mark, _STYLES[verdict.passed]), (f" {text}  ", "plain"), (result, "muted")]])
    if finding:
        show(excerpt(name, suite.view.lines, finding))
        for fix in itertools.islice(finding.fixes(), _FIXES_SHOWN) if fixes else ():
            show([[("     = try: ", "muted"), (fix.title, "plain")]])


def _show_coverage(file: GrammarFile, verdicts: list[Verdict], stream: TextIO) -> None:
    from cfg_ls.views.coverage import coverage  # Its searches would slow the start of every run.

    unused = unused_rules(file.snapshot.working_examiner(), verdicts)
    show(coverage(file.snapshot, unused).lines, stream)

"""The diagnostics of test lines, remembered from one version of a file to the next."""

from collections.abc import Hashable, Sequence

from cfg_ls.checks import failed_test
from cfg_ls.checks.catalogue import ignored_lines
from cfg_ls.checks.finding import Finding
from cfg_ls.checks.unreadable import consulted_lines
from cfg_ls.ide.snapshot import FileView, Snapshot
from cfg_ls.suite.judging import Verdict
from cfg_ls.syntax.testlines import TestLine


def is_trouble(snapshot: Snapshot, verdict: Verdict) -> bool:
    """A grammar that cannot judge any sentence says so once, not on each test."""
    return not verdict.passed and not snapshot.examiner.refusal


def explain(snapshot: Snapshot, verdict: Verdict, suite: Sequence[TestLine] = ()) -> Finding:
    return failed_test.describe(snapshot.document, snapshot.examiner, verdict, suite)


def explain_briefly(view: FileView, verdict: Verdict, if_remembered: bool) -> Finding | None:
    """Without fixes, so that it can be kept for later versions of the file."""
    test, remembered = verdict.test, view.snapshot.explanations
    key = _explanation_key(view, test)
    finding = remembered.get(key)
    if finding is None and not if_remembered:
        finding = remembered[key] = explain(view.snapshot, verdict)._replace(fixes=tuple)
    return finding and finding._replace(
        span=finding.span._replace(line=test.line, end_line=test.line)
    )


def forget_other_tests(views: Sequence[FileView]) -> None:
    """Keeps memory from growing while someone types a sentence."""
    snapshot = views[0].snapshot
    snapshot.examiner.forget_all_but(test for view in views for test in view.tests)
    current = {_explanation_key(view, test) for view in views for test in view.tests}
    for key in set(snapshot.explanations) - current:
        snapshot.explanations.pop(key, None)


def _explanation_key(view: FileView, test: TestLine) -> Hashable:
    document = view.snapshot.document
    unreadable = tuple((line, document.lines[line]) for line in consulted_lines(document))
    return view.lines[test.line], test.expected is True, unreadable


def reported(view: FileView, verdicts: Sequence[Verdict]) -> list[Verdict]:
    """Those that get a diagnostic."""
    document = view.snapshot.document
    if failed_test.CODE in document.settings.ignore:
        return []
    ignored = ignored_lines(document, failed_test.CODE) if view.is_grammar else set()
    return [v for v in verdicts if is_trouble(view.snapshot, v) and v.test.line not in ignored]

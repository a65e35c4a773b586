"""Applying many safe fixes at once."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Iterator

from cfg_ls.checks import duplicate, not_nltk
from cfg_ls.checks.catalogue import Findings
from cfg_ls.checks.finding import Finding
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.spans import Edit, Span, apply_edits
from cfg_ls.work import stop_if_cancelled

_Finder = Callable[[Document], Iterable[Finding]]
_MOST_PASSES = 40


def with_safe_fixes(document: Document) -> Document:
    """Spellings come first, because they can join lines that a deletion would leave apart."""
    document = _respelled(document, lambda fresh: _safe(fresh, not_nltk.CODE))
    return _fixed(document, lambda fresh: _safe(fresh, duplicate.CODE))


def with_nltk_spelling(document: Document) -> Document:
    """Whether or not the file ignores the finding."""
    return _respelled(document, spelling_findings)


def spelling_findings(document: Document) -> Iterator[Finding]:
    return (not_nltk.describe(document, *suspect) for suspect in not_nltk.find(document))


def _safe(document: Document, code: str) -> Iterator[Finding]:
    return (finding for finding in Findings(document).with_code(code) if finding.is_safe_to_fix)


def _respelled(document: Document, findings_of: _Finder) -> Document:
    """Renaming comes last, since another fix may write out the old name once more."""
    document = _fixed(document, lambda fresh: (f for f in findings_of(fresh) if not f.symbol))
    return _fixed(document, findings_of)


def _fixed(document: Document, findings_of: _Finder) -> Document:
    """Fixes that touch each other wait for a later pass."""
    for _ in range(_MOST_PASSES):
        edits: list[Edit] = []
        taken = _Territory()
        for finding in findings_of(document):
            stop_if_cancelled()
            fixes = () if taken.touches(finding.span) else finding.fixes()
            fix = next(iter(fixes), None)
            if fix and not any(taken.touches(edit.span) for edit in fix.edits):
                edits += fix.edits
                taken.claim(edit.span for edit in fix.edits)
        if not edits:
            break
        document = Document(apply_edits(document.lines, edits), document.settings, document)
    return document


class _Territory:
    """Spans that do not overlap, in order."""

    def __init__(self) -> None:
        self._spans: list[Span] = []

    def claim(self, spans: Iterable[Span]) -> None:
        for span in spans:
            insort(self._spans, span)

    def touches(self, span: Span) -> bool:
        index = bisect_left(self._spans, span.start, key=lambda other: other.end)
        return index < len(self._spans) and self._spans[index].start <= span.end

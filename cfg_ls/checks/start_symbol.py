"""A first rule that is plainly not meant to give the start symbol."""

from collections.abc import Iterator

from cfg_ls.checks.finding import Finding, Fix
from cfg_ls.edits.settings import set_start
from cfg_ls.grammar.graphs import reach
from cfg_ls.syntax.document import Document

CODE = "start-symbol"
_CONVENTIONAL = ("ROOT", "TOP", "START", "Start", "SIGMA", "S", "Sentence", "SENTENCE", "sentence")


def intended_start(document: Document) -> str | None:
    grammar = document.grammar
    if document.start_lines or not grammar.rules or grammar.start in _CONVENTIONAL:
        return None
    orphans = grammar.unreachable
    if conventional := next((name for name in _CONVENTIONAL if name in orphans), None):
        return conventional
    # Otherwise the case is plain only if the file begins with its lexicon.
    if not all(rule.is_lexical for rule in grammar.rules_of[grammar.start]):
        return None
    used = {child for name in orphans for child in grammar.children[name] if child != name}
    roots = [name for name in orphans if name not in used]
    is_plain = len(roots) == 1 and grammar.start in reach(roots, grammar.children)
    return roots[0] if is_plain else None


def find(document: Document) -> Iterator[tuple[int, str]]:
    if intended := intended_start(document):
        yield document.lines_defining[document.grammar.start][0], intended


def describe(document: Document, line: int, intended: str) -> Finding:
    start = document.grammar.start
    message = (
        f"The start symbol is {start}, because its rule comes first. "
        f"If you meant {intended}, add %start {intended}."
    )
    fix = Fix(f"Add %start {intended}", [set_start(document, intended)])
    return Finding(CODE, "warning", document.head(start).symbol_span, message, start, lambda: [fix])

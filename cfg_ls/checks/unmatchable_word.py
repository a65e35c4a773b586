"""A quoted word that no sentence can hold, because it is empty or has white space in it."""

from collections.abc import Iterator

from cfg_ls.checks.finding import Finding, Fix
from cfg_ls.edits.lines import erase
from cfg_ls.grammar.phrases import can_be_typed
from cfg_ls.grammar.rules import Symbol, Word, spell
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.layout import Token
from cfg_ls.syntax.spans import Edit

CODE = "unmatchable-word"


def find(document: Document) -> Iterator[tuple[int, Token]]:
    words: set[Symbol] = {w for w in document.grammar.words.values() if not can_be_typed(w)}
    for line in document.lines_using(words) if words else ():
        yield from ((line, t) for t in document.layout(line).tokens if t.symbol in words)


def describe(document: Document, line: int, token: Token) -> Finding:
    assert isinstance(token.symbol, Word)
    parts = spell(map(Word, token.symbol.text.split()))
    if parts:
        message = f"{token.text} never matches, as sentences are split at spaces. Write {parts}."
        fix = Fix(f"Write {parts}", [Edit(token.span, parts)])
    else:
        message = f"{token.text} never matches. For the empty string, write an empty alternative."
        fix = Fix(f"Write nothing in place of {token.text}", [erase(document, token.span)])
    name = document.statements[line].rules[0].lhs
    return Finding(CODE, "warning", token.span, message, name, lambda: [fix])

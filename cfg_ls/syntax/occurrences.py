"""Every place where a symbol is written."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from cfg_ls.grammar.naming import Namer
from cfg_ls.grammar.rules import Symbol
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.layout import Token
from cfg_ls.syntax.spans import Edit, Span, on_line
from cfg_ls.syntax.testlines import TestLine


class Occurrence(NamedTuple):
    symbol: Symbol
    span: Span
    is_definition: bool = False


def on_statement(document: Document, line: int) -> Iterator[Occurrence]:
    is_rule = document.statements[line].form == "rule"
    for index, token in enumerate(document.layout(line).tokens):
        if token.symbol is not None:
            yield Occurrence(token.symbol, token.symbol_span, is_rule and index == 0)
            yield from _gaps(token)


def in_rules(document: Document, symbols: set[Symbol]) -> list[Occurrence]:
    lines = set(document.lines_using(symbols))
    for symbol in symbols:
        lines.update(document.lines_defining.get(symbol, ()) if isinstance(symbol, str) else ())
    if document.has_features:
        lines.update(line for own in document.lines_defining.values() for line in own)
    found = (each for line in sorted(lines) for each in on_statement(document, line))
    return [occurrence for occurrence in found if occurrence.symbol in symbols]


def in_tests(tests: Iterable[TestLine], name: Symbol) -> list[Occurrence]:
    fragments = (fragment for test in tests for fragment in test.categories)
    return [Occurrence(name, fragment.span) for fragment in fragments if fragment.text == name]


def rename_categories(document: Document, new_names: Mapping[str, str]) -> list[Edit]:
    found = [(str(each.symbol), each.span) for each in in_rules(document, set(new_names))]
    found += (fragment for test in document.tests for fragment in test.categories)
    return [Edit(span, new_names[name]) for name, span in found if name in new_names]


def namer_for(document: Document) -> Namer:
    """Also avoids the names that only tests mention."""
    mentioned = (fragment.text for test in document.tests for fragment in test.categories)
    return Namer(document.grammar, mentioned)


def _gaps(token: Token) -> Iterator[Occurrence]:
    """The NP of S/NP in a feature grammar."""
    if token.span.line == token.span.end_line and token.features:
        for match in re.finditer(r"\[[^\[\]]*\]|/([\w-]+)", token.text):
            if match[1]:
                start, end = (token.span.column + offset for offset in match.span(1))
                yield Occurrence(match[1], on_line(token.span.line, start, end))

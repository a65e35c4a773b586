"""A spelling that is read as meant here, but that NLTK refuses."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from cfg_ls.checks.finding import Finding, Fix
from cfg_ls.edits.lines import lines_above
from cfg_ls.edits.rules import repeat_left_side
from cfg_ls.grammar.rules import Word
from cfg_ls.syntax.dialects import INVISIBLE, NLTK
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.layout import Layout, Token
from cfg_ls.syntax.names import is_nltk_name, nltk_name_for
from cfg_ls.syntax.occurrences import namer_for, rename_category
from cfg_ls.syntax.spans import Edit, Span, insertion, on_line

CODE = "not-nltk"
_HIDDEN = re.compile(f"[{INVISIBLE}\x1c-\x1f]+")


class Slip(NamedTuple):
    span: Span
    message: str
    title: str
    edits: Callable[[], list[Edit]]
    symbol: str | None = None


def find(document: Document) -> Iterator[tuple[int, Slip]]:
    namer = cache(lambda: namer_for(document))
    new_name = cache(lambda name: namer().fresh(nltk_name_for(name)))
    for line in document.loose_lines:
        layout = document.layout(line) if document.is_code(line) else None
        yield from ((line, slip) for slip in _hidden_characters(document, line, layout))
        if layout:
            yield from ((line, slip) for slip in _slips(document, line, layout, new_name) if slip)


def describe(document: Document, line: int, slip: Slip) -> Finding:
    def fixes() -> list[Fix]:
        edits = slip.edits()
        return [Fix(slip.title, edits)] if edits else []

    # A full stop without a rule is more likely a word that lacks its quotes.
    is_sign = slip.symbol in document.first_uses and not any(map(str.isalnum, slip.symbol or ""))
    span, message, name = slip.span, slip.message, slip.symbol
    return Finding(CODE, "warning", span, message, name, fixes, is_safe_to_fix=not is_sign)


def _replacing(span: Span, message: str, text: str, title: str = "") -> Slip:
    return Slip(span, message, title or f"Write {text.strip()}", lambda: [Edit(span, text)])


def _slips(
    document: Document, line: int, layout: Layout, new_name: Callable[[str], str]
) -> Iterator[Slip | None]:
    statement, tokens = document.statements[line], layout.tokens
    if statement.form in ("header", "bare_name"):
        what = "the header of print(grammar)" if statement.form == "header" else "a bare name"
        directive = f"%start {statement.start}"
        yield _replacing(tokens[0].span, f"NLTK cannot read {what}. Write {directive}.", directive)
    elif statement.form == "more_alternatives":
        yield _leading_bar(document, line, tokens[0])
    elif statement.form == "rule":
        yield _arrow(*tokens[:3])
    for token in tokens:
        if token.kind in ("ESCAPED_WORD", "CURLY_WORD") and isinstance(token.symbol, Word):
            yield _quotes(token, token.symbol)
        elif token.kind == "ANY_PROBABILITY" and NLTK.kind_of(token.text) != "PROBABILITY":
            plain = f"[{Decimal(token.text[1:-1].strip()):f}]"
            message = f"NLTK reads only plain decimals in brackets. Write {plain}."
            yield _replacing(token.span, message, plain)
        elif token.kind == "ANY_NAME" and not _is_legal(token.text, document.has_features):
            yield _name(document, token, new_name(token.text))
    if layout.comment and layout.comment.span.column:
        yield _trailing_comment(document, line, layout.comment)


def _arrow(head: Token, arrow: Token, after: Token | None = None) -> Slip | None:
    is_tight = head.span.end == arrow.span.start and not head.text.endswith("]")
    if arrow.text == "->" and not is_tight:
        return None
    message = f"NLTK knows only the arrow ->, not {arrow.text}."
    if arrow.text == "->":
        message = f"NLTK reads {head.text}-> as one name. Put a space before the arrow."
    touches_next = after is not None and after.span.start == arrow.span.end
    text = " " * is_tight + "->" + " " * touches_next
    return _replacing(arrow.span, message, text, "Write -> with spaces around it")


def _quotes(token: Token, word: Word) -> Slip | None:
    if NLTK.kind_of(token.text) == "WORD" and word.text == token.text[1:-1]:
        return None
    if not word.can_be_quoted:
        message = "NLTK cannot hold a word with both kinds of quote. Respell the word."
        return Slip(token.span, message, "", list)
    reason = "has no escapes" if token.kind == "ESCAPED_WORD" else "needs straight quotes"
    return _replacing(token.span, f"NLTK {reason}. Write {word}.", str(word))


def _is_legal(name: str, has_features: bool) -> bool:
    return is_nltk_name(name) or (has_features and ("/" in name or is_nltk_name(f"a{name}")))


def _name(document: Document, token: Token, new: str) -> Slip:
    old = token.text
    message = f"NLTK does not allow {old} as a name. Rename it, or quote it if it is a word."
    title = f"Rename {old} to {new} everywhere"
    return Slip(token.span, message, title, lambda: rename_category(document, old, new), old)


def _leading_bar(document: Document, line: int, bar: Token) -> Slip:
    message = "NLTK does not join a line that begins with | to the rule above."
    above = document.code_above(line) or 0
    layouts = document.layout(above), document.layout(line)
    end = layouts[0].tokens[-1].span.end
    if end.line == line - 1 and not any(layout.comment for layout in layouts):
        title = "End the line above with a backslash"
        return Slip(bar.span, f"{message} {title}.", title, lambda: [insertion(end, " \\")])
    title = "Repeat the left side"
    return Slip(bar.span, f"{message} {title}.", title, lambda: [repeat_left_side(document, line)])


def _trailing_comment(document: Document, line: int, comment: Token) -> Slip | None:
    start = len(document.lines[comment.span.line][: comment.span.column].rstrip())
    if not start:
        return None
    # On a line of its own, "#>" or "# cfg-ls:" would come to life.
    text = re.sub(r"^#(?=>|\s*cfg-ls)", "##", comment.text)
    edits = [lines_above(line, [text]), Edit(comment.span._replace(column=start), "")]
    message = "NLTK allows a comment only on a line of its own. Move it above the rule."
    return Slip(comment.span, message, "Move the comment above the rule", lambda: edits)


def _hidden_characters(document: Document, first: int, layout: Layout | None) -> Iterator[Slip]:
    for line in range(first, document.last_line(first) + 1):
        text = document.lines[line]
        for match in _HIDDEN.finditer(text if layout else text.partition("#")[0]):
            span = on_line(line, *match.span())
            if not layout or not any(
                t.span.start <= span.start < t.span.end for t in layout.tokens
            ):
                message = f"NLTK trips over the invisible character U+{ord(match[0][0]):04X} here."
                is_between = match.start() and text[match.end() :].strip()
                yield _replacing(span, message, " " if is_between else "", "Remove it")

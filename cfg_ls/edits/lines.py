"""Adding and replacing whole lines."""

from collections.abc import Sequence
from difflib import SequenceMatcher

from cfg_ls.syntax.document import Document
from cfg_ls.syntax.spans import Edit, Position, Span, insertion, on_line

_MOST_LINES_COMPARED = 2_000


def lines_above(line: int, texts: Sequence[str]) -> Edit:
    return insertion(Position(line, 0), "".join(f"{text}\n" for text in texts))


def lines_below(document: Document, line: int, texts: Sequence[str]) -> Edit:
    """After the statement, and after any lines that go on with it by a leading bar."""
    below = document.code_below(line) if document.statements[line].rules else None
    while below is not None and document.statements[below].form == "more_alternatives":
        line, below = below, document.code_below(below)
    last = document.last_line(line)
    end = Position(last, len(document.lines[last]))
    return insertion(end, "".join(f"\n{text}" for text in texts))


def lines_at_end(document: Document, texts: Sequence[str]) -> Edit:
    if document.dangling_line is not None:
        return lines_above(document.dangling_line, texts)
    filled = (n for n in reversed(range(len(document.lines))) if document.lines[n].strip())
    last = next(filled, None)
    if last is None:
        return lines_above(0, texts)
    return lines_below(document, document.first_line(last), texts)


def replace_statement(document: Document, line: int, texts: Sequence[str]) -> Edit:
    """With no texts, the lines go too. A comment at the end of the statement is kept above."""
    layout, last = document.layout(line), document.last_line(line)
    texts = [layout.comment.text, *texts] if layout.comment else texts
    if texts:
        return Edit(Span(line, 0, last, len(document.lines[last])), "\n".join(texts))
    if last + 1 < len(document.lines):
        return Edit(Span(line, 0, last + 1, 0), "")
    return Edit(Span(line, 0, last, len(document.lines[last])), "")


def erase(document: Document, span: Span) -> Edit:
    """Removes a symbol and the space before it."""
    before = document.lines[span.line][: span.column]
    is_followed = document.lines[span.end_line][span.end_column : span.end_column + 1].strip()
    start = span.column if is_followed or not before.strip() else len(before.rstrip())
    return Edit(span._replace(column=start), "")


def replace_all(old: Sequence[str], new: Sequence[str]) -> list[Edit]:
    """One edit that spares the lines that agree at either end."""
    if old == new:
        return []
    most = min(len(old), len(new)) - 1
    before = next((n for n in range(most) if old[n] != new[n]), most)
    after = next((n for n in range(most - before) if old[-1 - n] != new[-1 - n]), most - before)
    last = len(old) - 1 - after
    return [Edit(Span(before, 0, last, len(old[last])), "\n".join(new[before : len(new) - after]))]


def differences(old: Sequence[str], new: Sequence[str]) -> list[Edit]:
    """As `replace_all`, but it also spares the lines that agree in between."""
    [(span, text)] = replace_all(old, new) or [Edit(Span(0, 0, 0, 0), "")]
    was, now = list(old[span.line : span.end_line + 1]), text.split("\n")
    if old == new or len(was) > _MOST_LINES_COMPARED:
        return replace_all(old, new)
    edits = []
    for kind, first, last, begin, end in SequenceMatcher(None, was, now, False).get_opcodes():
        first, last, texts = first + span.line, last + span.line, now[begin:end]
        if kind != "equal" and last < len(old):
            edits.append(Edit(Span(first, 0, last, 0), "".join(f"{each}\n" for each in texts)))
        elif kind != "equal" and first:
            whole = Span(first - 1, len(old[first - 1]), last - 1, len(old[-1]))
            edits.append(Edit(whole, "".join(f"\n{each}" for each in texts)))
        elif kind != "equal":
            return replace_all(old, new)
    return edits


def changed_lines(old: Sequence[str], new: Sequence[str]) -> list[Edit]:
    """For a text whose lines stay in place, with perhaps some added at the end."""
    new = [*new[: len(old) - 1], "\n".join(new[len(old) - 1 :])]
    pairs = enumerate(zip(old, new, strict=True))
    return [Edit(on_line(line, 0, len(was)), now) for line, (was, now) in pairs if was != now]

"""The marks of a class, as a table for a terminal or for a spreadsheet."""

import csv
import io
import textwrap
from collections import Counter
from collections.abc import Sequence

from cfg_ls.prose import counted, listed, quoted
from cfg_ls.render.styled import Line, columns, line, visible, width_of
from cfg_ls.views.json_types import GradeJson

_HARDEST_SHOWN = 10
_LOADING = {True: "loads", False: "fails", None: "?"}
_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def marks_table(rows: Sequence[GradeJson], width: int) -> list[Line]:
    """What is too long for a column stands under its row."""
    table = [["grammar", "passed", "errors", "warnings", "in NLTK"]]
    room = max(12, width - len("  100/100  errors  warnings  in NLTK"))
    for row in rows:
        name = visible(row["grammar"])
        while width_of(name) > room:
            name = f"…{name[2:]}"
        figures = [f"{row['passed']}/{row['total']}", str(row["errors"]), str(row["warnings"])]
        table.append([name, *figures, _LOADING[row["loadsInNltk"]]])
    heading, *body = columns(table, right_aligned=(1, 2, 3))
    lines = [heading]
    for row, [(text, _)] in zip(rows, body, strict=True):
        lines.append(line(text, "good" if row["passed"] == row["total"] else "plain"))
        for note in _notes(row):
            lines += [line(each, "muted") for each in _wrapped(note, "  ", width)]
    graded = [row for row in rows if row["passed"] or not row["reason"]]
    wrong = Counter(sentence for row in graded for sentence in dict.fromkeys(row["failed"]))
    lines += [[], line("Most often wrong:", "heading")] * bool(wrong)
    for sentence, count in wrong.most_common(_HARDEST_SHOWN):
        share = f"{count:{len(str(len(graded))) + 2}} of {len(graded)}  "
        lines += map(line, _wrapped(sentence, share, width))
    return lines


def marks_csv(rows: Sequence[GradeJson]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerows([list(rows[0]), *(map(_cell, row.values()) for row in rows)])
    return stream.getvalue()


def _notes(row: GradeJson) -> list[str]:
    def some(sentences: list[str]) -> str:
        return listed([quoted([each]) for each in sentences], most=2)

    notes = [row["reason"]] if row["reason"] else []
    if row["failed"] and (row["passed"] or not notes):
        notes.append(f"fails {some(row['failed'])}")
    sides = {"accepts": row.get("onlyStudent"), "rejects": row.get("onlyReference")}
    notes += [f"unlike the reference, {verb} {some(own)}" for verb, own in sides.items() if own]
    if row.get("searchedUpTo") and not any(sides.values()):
        notes.append(f"agrees with the reference up to {counted(row['searchedUpTo'], 'word')}")
    return notes


def _wrapped(text: str, lead: str, width: int) -> list[str]:
    text = visible(text) or "(the empty sentence)"
    letters = width * len(text) // max(len(text), width_of(text))
    return textwrap.wrap(
        text, letters, initial_indent=lead, subsequent_indent=" " * (len(lead) + 2)
    )


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str | list):
        return value
    text = visible(" | ".join(value) if isinstance(value, list) else value)
    # Where Excel splits at semicolons, each part becomes a cell.
    parts = (
        ("'" * part.lstrip(' "').startswith(_FORMULA_SIGNS) + part) for part in text.split(";")
    )
    return ";".join(parts)

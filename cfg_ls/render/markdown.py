"""Users' text inside Markdown, where it must stay text."""

import re
from collections.abc import Iterable

from cfg_ls.render.styled import visible


def escaped(text: str) -> str:
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", visible(text))


def without_links(text: str) -> str:
    """For a notification, where VS Code shows all else as it is but runs [x](command:…)."""
    return text.replace("](", "]\u200b(")


def code_block(lines: Iterable[str], language: str = "text") -> str:
    body = "\n".join(map(visible, lines))
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
    return f"{fence}{language}\n{body}\n{fence}"


def code(text: str) -> str:
    ticks = "`" * max([1, *(len(run) + 1 for run in re.findall("`+", text))])
    space = " " if "`" in text else ""
    return f"{ticks}{space}{visible(text)}{space}{ticks}"


def as_plain_text(markdown: str) -> str:
    """Undoes the three functions above."""
    marked = r"\\(?P<sign>.)|(`{3,})\w+\n(?P<block>.*?)\n\2|(`+) ?(?P<span>.+?) ?\4(?!`)"
    return re.sub(marked, lambda m: m["sign"] or m["block"] or m["span"], markdown, flags=re.S)

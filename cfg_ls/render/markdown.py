"""Users' text inside Markdown, where it must stay text."""

import re
from collections.abc import Iterable

from cfg_ls.render.styled import visible

_MARKUP = re.compile(r"[\\`*_\[\]<>&#|~$@]|://|www\.", re.I)
_OPENING = re.compile(r"[-+=]+|\d+[.)]")


def escaped(text: str) -> str:
    """A word that Markdown would act on becomes code. Some editors would show a backslash."""
    words = visible(text).split()
    return " ".join(
        code(word) if _MARKUP.search(word) or (not index and _OPENING.fullmatch(word)) else word
        for index, word in enumerate(words)
    )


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
    """Undoes the functions above."""
    marked = r"(`{3,})\w+\n(?P<block>.*?)\n\1|(`+) ?(?P<span>.+?) ?\3(?!`)"
    return re.sub(marked, lambda match: match["block"] or match["span"], markdown, flags=re.S)

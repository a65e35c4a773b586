"""The words that Python code hands to a parser."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cfg_ls.sources.literals import HOLE, text_of
from cfg_ls.sources.python_values import Node, Program, first_argument, items_of
from cfg_ls.sources.source_map import Place

_CLITIC = r"(?i:n't|'(?:s|m|d|re|ve|ll))\b"
_PLAIN_SENTENCE = re.compile(
    r"(?!.*(?i:\b(?:cannot|gimme|gonna|gotta|lemme|wanna)\b))"
    rf"(?:\w++(?:-\w++)*+(?:(?<=[nN])'[tT]\b|{_CLITIC})?(?:[,;:]?\s+|(?=[.?!]?\s*$)))*+[.?!]?\s*",
    re.S,
)
"""What `word_tokenize` is known to cut at spaces, signs and clitics alone."""
_TREEBANK_WORD = re.compile(rf"{_CLITIC}|[\w-]+?(?={_CLITIC})|[\w-]+|\S")


class Sentence(NamedTuple):
    place: Place
    text: str
    words: tuple[str, ...]


def sentences_in(program: Program, argument: Node) -> Iterator[Sentence]:
    for node in program.values(argument):
        if items := items_of(node):
            words = [[HOLE] if items_of(item) else program.string(item) for item in items]
            if not any(chunk is HOLE for word in words for chunk in word):
                own = tuple(map(text_of, words))
                yield Sentence(program.place(node), " ".join(own), own)
        elif node.type in ("atom_expr", "power"):
            yield from _cut_sentences(program, node.children)


def _cut_sentences(program: Program, parts: list[Node]) -> Iterator[Sentence]:
    if parts[-1].type != "trailer" or parts[-1].children[0] != "(":
        return
    name, argument = parts[-2].get_last_leaf().value, first_argument(parts[-1].children[0])
    methods = [each.get_last_leaf().value for each in parts[1:-2:2]]
    is_split = name == "split" and {*methods} <= {"lower", "strip"}
    if not is_split and argument is None:
        return
    separator = text_of(program.string(argument)) if is_split and argument is not None else None
    for node in program.values(parts[0] if is_split else argument):
        chunks = program.string(node)
        if not items_of(node) and not any(chunk is HOLE for chunk in chunks) and separator != "":
            text = text_of(chunks).lower() if is_split and "lower" in methods else text_of(chunks)
            words = text.split(separator) if is_split else _cut_by(name, text)
            if words is not None:
                yield Sentence(program.place(node), " ".join(text.split()), tuple(words))


def _cut_by(function: str, text: str) -> list[str] | None:
    """None if that is not certain."""
    if function == "list":
        return list(text)
    if function == "wordpunct_tokenize":
        return re.findall(r"\w+|[^\w\s]+", text)
    if function == "word_tokenize" and _PLAIN_SENTENCE.fullmatch(text.strip()):
        return _TREEBANK_WORD.findall(text)
    return None

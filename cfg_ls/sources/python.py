"""The grammars in Python code, and the sentences that the code parses with them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cfg_ls.limits import LimitError
from cfg_ls.sources.literals import HOLE, text_of
from cfg_ls.sources.python_values import Node, Program, first_argument, items_of
from cfg_ls.sources.source_map import Chunk, Place, places_of
from cfg_ls.sources.texts import Text

_CLASSES = ("CFG", "PCFG", "FeatureGrammar")
_OLD_FUNCTIONS = {"parse_cfg": "CFG", "parse_pcfg": "PCFG", "parse_fcfg": "FeatureGrammar"}
_PARSING = ("parse", "parse_all", "parse_one", "chart_parse", "nbest_parse")
_TOKENIZERS = ("word_tokenize", "wordpunct_tokenize")


class Sentence(NamedTuple):
    place: Place
    text: str
    words: tuple[str, ...] | None
    """None where a tokenizer decides."""


class Embedded(NamedTuple):
    chunks: list[Chunk]
    loader: str
    names: list[str]
    """Of the variables that hold the grammar and its text."""
    sentences: list[Sentence]


def embedded_grammars(texts: Sequence[Text]) -> list[Embedded]:
    try:
        return _found(Program(texts))
    except RecursionError as error:
        raise LimitError("This Python code is nested too deeply to be read.") from error


def _found(program: Program) -> list[Embedded]:
    classes, functions = program.aliases(_CLASSES), program.aliases(_OLD_FUNCTIONS)
    calls: dict[int, Embedded] = {}
    by_places: dict[tuple[Place, ...], Embedded] = {}
    for leaf in program.names(["fromstring", *functions]):
        dot = leaf.get_previous_leaf()
        loader = _OLD_FUNCTIONS.get(functions.get(leaf.value, ""))
        loader = loader or (classes.get(dot.get_previous_leaf().value) if dot == "." else None)
        if not loader or (argument := first_argument(leaf.get_next_leaf())) is None:
            continue
        chunks = program.string(argument)
        if any(map(items_of, program.values(argument))):
            # NLTK takes each item of a list for one line, whatever it holds.
            chunks = [HOLE if each.piece and each.lines[1:] else each for each in chunks]
        if any("".join(chunk.lines).strip() for chunk in chunks if chunk.piece) or not any(
            c is HOLE for c in chunks
        ):
            statement = leaf.search_ancestor("expr_stmt")
            holders = [*statement.children[:1], argument] if statement else [argument]
            names = [
                each.get_last_leaf().value
                for each in holders
                if each.get_last_leaf().type == "name"
            ]
            new = Embedded(_without_first_line_end(chunks), loader, names, [])
            calls[id(leaf)] = by_places.setdefault(tuple(places_of(new.chunks)), new)
    grammars = list(by_places.values())
    for leaf in program.names(_PARSING):
        dot, argument = leaf.get_previous_leaf(), first_argument(leaf.get_next_leaf())
        if dot == "." and argument is not None and grammars:
            grammar = _grammar_in(program, leaf.parent.parent.children[:2], calls, 0)
            if grammar := grammar or (grammars[0] if len(grammars) == 1 else None):
                known = {each.place for each in grammar.sentences}
                grammar.sentences.extend(
                    s for s in _sentences(program, argument) if s.place not in known
                )
    return grammars


def _without_first_line_end(chunks: list[Chunk]) -> list[Chunk]:
    """So that what is added at the top goes below the opening quotes."""
    return (
        chunks[2:]
        if len(chunks) > 2 and chunks[2].piece and text_of(chunks[:2]) == "\n"
        else chunks
    )


def _grammar_in(
    program: Program, nodes: Sequence[Node], calls: Mapping[int, Embedded], depth: int
) -> Embedded | None:
    """Follows `parser` to `ChartParser(grammar)`, and `grammar` to its call."""
    stack = list(reversed(nodes))
    while stack and depth < 4:
        node = stack.pop()
        if id(node) in calls:
            return calls[id(node)]
        values = (
            [value for value in program.values(node) if value is not node]
            if node.type == "name"
            else []
        )
        if found := _grammar_in(program, values, calls, depth + 1):
            return found
        stack += reversed(getattr(node, "children", ()))
    return None


def _sentences(program: Program, argument: Node) -> Iterator[Sentence]:
    for node in program.values(argument):
        if items := items_of(node):
            words = [program.string(item) for item in items]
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
    if not is_split and (argument is None or name not in (*_TOKENIZERS, "list")):
        return
    separator = text_of(program.string(argument)) if is_split and argument is not None else None
    for node in program.values(parts[0] if is_split else argument):
        chunks = program.string(node)
        if not items_of(node) and not any(chunk is HOLE for chunk in chunks) and separator != "":
            text = text_of(chunks).lower() if is_split and "lower" in methods else text_of(chunks)
            words = text.split(separator) if is_split else list(text)
            yield Sentence(
                program.place(node),
                " ".join(text.split()),
                None if name in _TOKENIZERS else tuple(words),
            )

"""What one logical line means, wherever it stands. Positions are left to `layout`."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from cfg_ls.grammar.rules import Rule, Symbol, Word
from cfg_ls.syntax.dialects import (
    INVISIBLE,
    NAME_KINDS,
    NLTK,
    STRAY,
    WORD_KINDS,
    Dialect,
    Shape,
    loose_dialects,
)
from cfg_ls.syntax.names import is_nltk_name

TEST_MARK = re.compile(rf"[\s{INVISIBLE}]*#>(?!>)")
SETTING_MARK = re.compile(r"#\s*cfg-ls\s*:")
_BEFORE_COMMENT = re.compile(rf"[\s{INVISIBLE}]++(?=#|$)")
_LONE_BACKSLASH = re.compile(rf"[\s{INVISIBLE}]*\\")
_BARE_CATEGORY = re.compile(r".[^\[/]*")
_MOST_REMEMBERED_TOKENS = 100_000


class Statement(NamedTuple):
    """`form` is comment, test, setting, continued, broken, or an alias in a .lark file."""

    form: str
    rules: tuple[Rule, ...] = ()
    probabilities: tuple[float | None, ...] | None = None
    start: str | None = None
    is_loose: bool = False
    has_features: bool = False
    is_routine: bool = False
    """A comment or a rule in NLTK's syntax, which does not depend on the lines around it."""
    is_cnf: bool = True
    """Of all its rules. Kept here because a statement outlives the edits to other lines."""
    dialect: Dialect = NLTK
    """The one that read it."""


COMMENT = Statement("comment", is_routine=True)


class StatementReader:
    """Reads lines. Equal tokens share one symbol, which saves memory and hashing."""

    def __init__(self) -> None:
        self._kinds: dict[str, str] = {}
        self._symbols: dict[str, Symbol] = {}

    def read(self, line: str) -> Statement:
        text = line.strip()
        if not text:
            return COMMENT
        if text[0] == "#":
            if TEST_MARK.match(text):
                return Statement("test")
            return Statement("setting") if SETTING_MARK.match(text) else COMMENT
        if text[0] in INVISIBLE and (lead := _BEFORE_COMMENT.match(text)):
            return self.read(text[lead.end() :])._replace(
                is_loose=True, is_routine=False, dialect=loose_dialects()[0]
            )
        if text[-1] == "\\" and not _LONE_BACKSLASH.fullmatch(text):
            return Statement("continued")
        return self.read_joined(text)

    def read_joined(self, text: str) -> Statement:
        tokens = NLTK.without_kinds.findall(text)
        try:
            kinds = tuple([self._kinds[token] for token in tokens])
        except KeyError:
            kinds = self._learn(tokens)
        shape = NLTK.shape(kinds)
        if shape.form == "broken":
            return read_loosely(text)
        symbols = [self._symbols[token] for token in tokens]
        if shape.form == "start":
            return Statement("start", start=tokens[1])
        probabilities = _probabilities(shape, tokens) if "PROBABILITY" in kinds else None
        rules = _rules(shape, str(symbols[0]), symbols)
        return Statement("rule", rules, probabilities, None, False, False, True, _is_cnf(rules))

    def _learn(self, tokens: Sequence[str]) -> tuple[str, ...]:
        if len(self._kinds) > _MOST_REMEMBERED_TOKENS:
            self._kinds.clear()
            self._symbols.clear()
        for token in tokens:
            if token not in self._kinds:
                kind = NLTK.kind_of(token)
                is_illegal = kind == "NAME" and not token.isascii() and not is_nltk_name(token)
                self._kinds[token] = STRAY if is_illegal else kind
                self._symbols[token] = Word(token[1:-1]) if kind == "WORD" else token
        return tuple([self._kinds[token] for token in tokens])


def symbol_of(kind: str, token: str) -> Symbol | None:
    if kind in WORD_KINDS:
        inside = token[1:-1]
        # Only a quote is ever escaped. Other backslashes are part of the word, as in NLTK.
        return Word(inside.replace(f"\\{token[0]}", token[0]) if kind == "ESCAPED_WORD" else inside)
    if kind == "FEATURED_NAME":
        return bare_category(token)
    return token if kind in NAME_KINDS else None


def bare_category(name: str) -> str:
    """NP for NP[NUM=sg], S for S/NP, and [] for features that have no name."""
    match = _BARE_CATEGORY.match(name)
    return match[0] if match and name[0] != "[" else "[]"


def name_in_header(header: str) -> str:
    name = header.split()[-1][:-1]
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] in "'\"" else name


def read_loosely(text: str, declared: frozenset[str] = frozenset()) -> Statement:
    for dialect in loose_dialects(declared):
        matches = list(dialect.scan(text))
        kinds = tuple(match.lastgroup or STRAY for match in matches)
        shape = dialect.shape(kinds)
        if shape.form != "broken" and not _splits_an_escape(matches):
            break
    if shape.form == "broken":
        return Statement("broken", dialect=dialect)
    tokens = [match[0] for match in matches]
    symbols = [symbol_of(kind, token) or "" for kind, token in zip(kinds, tokens, strict=True)]
    start = None
    if shape.form == "header":
        start = name_in_header(tokens[0])
    elif shape.form in ("start", "bare_name"):
        start = str(symbols[shape.form == "start"])
    rules = _rules(shape, str(symbols[0]), symbols)
    return Statement(
        shape.form,
        rules,
        _probabilities(shape, tokens) if "ANY_PROBABILITY" in kinds else None,
        start,
        is_loose=True,
        is_cnf=_is_cnf(rules),
        dialect=dialect,
        has_features="FEATURED_NAME" in kinds or (shape.form == "header" and "[" in tokens[0]),
    )


def _splits_an_escape(tokens: Sequence[re.Match[str]]) -> bool:
    """Whether a word that ends in a backslash runs on, as 'it\\'s' does when read without them."""
    return any(
        token.lastgroup == "WORD" and token[0][-2] == "\\" and token.end() == after.start()
        for token, after in pairwise(tokens)
        if after.lastgroup not in ("BAR", "ANY_PROBABILITY")
    )


def _rules(shape: Shape, lhs: str, symbols: Sequence[Symbol]) -> tuple[Rule, ...]:
    return tuple(
        [Rule(lhs, tuple([symbols[i] for i in indexes])) for _, indexes, _ in shape.alternatives]
    )


def _is_cnf(rules: tuple[Rule, ...]) -> bool:
    return rules[0].is_cnf if len(rules) == 1 else all(rule.is_cnf for rule in rules)


def _probabilities(shape: Shape, tokens: Sequence[str]) -> tuple[float | None, ...]:
    indexes = (alternative.probability for alternative in shape.alternatives)
    return tuple(None if index is None else float(tokens[index][1:-1].strip()) for index in indexes)

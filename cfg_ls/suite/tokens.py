"""From a sentence as typed to the words of the grammar."""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.rules import Rule, Word
from cfg_ls.syntax.settings import Settings

_MOST_PUNCTUATION = 12


class Reading(NamedTuple):
    words: tuple[str, ...]
    places: tuple[tuple[int, int], ...]
    """Where each word begins and ends in the sentence."""
    unknown: tuple[int, ...]
    """The indexes of the words that the grammar lacks."""
    has_split_punctuation: bool


class Lexicon:
    def __init__(self, grammar: Grammar, settings: Settings) -> None:
        self._written = grammar
        self._ignores_case = settings.case == "ignore"
        self._by_character = settings.tokens == "characters"
        self.grammar = self._with_one_spelling_each() if self._ignores_case else grammar
        """The grammar to parse with."""

    def read(self, sentence: str) -> Reading:
        cut = self._characters if self._by_character else self._word_and_punctuation
        places = []
        for chunk in re.finditer(r"\S+", sentence):
            position = chunk.start()
            for piece in cut(chunk[0]):
                places.append((position, position := position + len(piece)))
        typed = [sentence[start:end] for start, end in places]
        known = [self.look_up(piece) for piece in typed]
        words = tuple(word or piece for word, piece in zip(known, typed, strict=True))
        unknown = tuple(index for index, word in enumerate(known) if not word)
        is_split = not self._by_character and len(words) != len(sentence.split())
        return Reading(words, tuple(places), unknown, is_split)

    def look_up(self, text: str) -> str | None:
        """The grammar's spelling of a word."""
        if not self._ignores_case and text in self._written.words:
            return text
        return self._spellings.get(self._key(text))

    def respelled(self, rule: Rule) -> Rule:
        """The rule with its words as `grammar` spells them."""
        rhs = (Word(self.look_up(s.text) or s.text) if isinstance(s, Word) else s for s in rule.rhs)
        return Rule(rule.lhs, tuple(rhs))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {self._key(word): word for word in reversed(self._written.words)}

    def _key(self, text: str) -> str:
        return unicodedata.normalize("NFC", text.casefold() if self._ignores_case else text)

    def _with_one_spelling_each(self) -> Grammar:
        """Where case is ignored, 'Will' and 'will' are one word with the categories of both."""
        grammar = self._written
        if len(self._spellings) == len(grammar.words):
            return grammar
        merged: dict[Rule, float] = defaultdict(float)
        for rule in grammar.rules:
            merged[self.respelled(rule)] += (grammar.probabilities or {}).get(rule, 0)
        return Grammar(grammar.start, merged, grammar.probabilities and dict(merged))

    def _word_and_punctuation(self, chunk: str) -> list[str]:
        if self.look_up(chunk):
            return [chunk]
        most_before, most_after = _punctuation_at(chunk), _punctuation_at(chunk[::-1])
        cuts = sorted(itertools.product(range(most_before + 1), range(most_after + 1)), key=sum)
        splits = [(chunk[:a], chunk[a : len(chunk) - b], chunk[len(chunk) - b :]) for a, b in cuts]
        for before, core, after in splits:
            if core and self.look_up(core):
                return [*self._signs(before), core, *self._signs(after)]
        # The word is unknown anyway; signs that the grammar has are not part of the mistake.
        before, core, after = splits[-1]
        signs = [*self._signs(before), *self._signs(after)]
        if core and all(map(self.look_up, signs)):
            return [*self._signs(before), core, *self._signs(after)]
        return [chunk]

    def _signs(self, run: str) -> list[str]:
        return [run] if run and self.look_up(run) else list(run)

    def _characters(self, chunk: str) -> Iterator[str]:
        """A letter keeps its accents, unless the grammar has them as words of their own."""
        starts = [i for i, c in enumerate(chunk) if not i or unicodedata.category(c)[0] != "M"]
        for start, end in itertools.pairwise([*starts, len(chunk)]):
            letter = chunk[start:end]
            is_apart = not self.look_up(letter) and all(map(self.look_up, letter))
            yield from letter if is_apart else [letter]


def _punctuation_at(text: str) -> int:
    signs = itertools.takewhile(lambda c: unicodedata.category(c)[0] in "PS", text)
    return len(list(itertools.islice(signs, _MOST_PUNCTUATION)))

"""The settings under which a sentence would be read as its writer meant it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from cfg_ls.limits import LimitError
from cfg_ls.prose import listed
from cfg_ls.suite.judging import Examiner
from cfg_ls.suite.tokens import Reading
from cfg_ls.work import stop_if_cancelled


class Advice(NamedTuple):
    settings: dict[str, str]
    reading: Reading
    parses: bool
    """If not, the settings still make more of the words known."""

    def __str__(self) -> str:
        return listed([f"{key} = {value}" for key, value in self.settings.items()])


def helpful_settings(
    examiner: Examiner, sentence: str, reading: Reading, start: str | None
) -> Advice | None:
    """As few as will do."""
    lacking = len(reading.unknown)
    fallback = None
    for changes in _combinations(examiner, reading):
        stop_if_cancelled()
        other = examiner.under(examiner.settings.overridden_with(changes))
        with suppress(LimitError):
            better = other.read(sentence, start)
            if better.words == reading.words or not better.words:
                continue
            if not better.unknown and other.forest(better, start).count():
                return Advice(changes, better, True)
            # Cutting up a typo makes its letters known, and helps nobody.
            if len(better.unknown) < lacking and "tokens" not in changes:
                lacking, fallback = len(better.unknown), Advice(changes, better, False)
    return fallback


def _combinations(examiner: Examiner, reading: Reading) -> Iterator[dict[str, str]]:
    settings, words = examiner.settings, examiner.grammar.words
    options = []
    if reading.unknown:
        options.append(("case", "ignore"))
    # Where each character is a word, as in arithmetic, a sign is no punctuation.
    if reading.unknown and settings.tokens != "characters":
        options.append(("punctuation", "ignore"))
    if reading.unknown or any(" " in word for word in words):
        is_letters = all(len(word) == 1 for word in words)
        options.append(("tokens", "characters" if is_letters else "lexicon"))
    options = [(key, value) for key, value in options if getattr(settings, key) != value]
    for size in range(1, len(options) + 1):
        yield from map(dict, combinations(options, size))

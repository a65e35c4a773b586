"""Names for the categories that a transformation adds."""

import re
from collections.abc import Iterable

from cfg_ls.grammar.grammar import Grammar

USUAL_STARTS = ("ROOT", "TOP", "START", "Start", "SIGMA", "S", "Sentence", "SENTENCE", "sentence")


class Namer:
    """Gives readable names that NLTK accepts and that nothing else has."""

    def __init__(self, grammar: Grammar, also_taken: Iterable[str] = ()) -> None:
        self._taken = {grammar.start, *grammar.rules_of, *grammar.used_symbols, *also_taken}
        self._last_number: dict[str, int] = {}

    def fresh(self, wish: str) -> str:
        name = wish
        while name in self._taken:
            self._last_number[wish] = self._last_number.get(wish, 1) + 1
            name = f"{wish}_{self._last_number[wish]}"
        self._taken.add(name)
        return name

    def for_word(self, word: str) -> str:
        letters = "".join(c for c in word.upper() if c.isalpha() or re.match("[0-9]", c))
        return self.fresh(letters[:20] or "Sign")

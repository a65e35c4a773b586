"""The forest parser: does a sentence parse, in how many ways, and with which trees."""

from collections.abc import Iterable, Sequence

from cfg_ls import limits
from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.rules import Symbol, Word
from cfg_ls.limits import LimitError
from cfg_ls.parsing.forest import Forest
from cfg_ls.parsing.nodes import Lattice
from cfg_ls.parsing.recognizer import LatticeRecognition, Recognition
from cfg_ls.parsing.tables import tables_for
from cfg_ls.work import Budget


class Parser:
    """Parses with any grammar as written. `parse` is public; the rest is internal."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.tables = tables_for(grammar)

    def parse(self, tokens: Iterable[str], start: str | None = None) -> Forest:
        """Parses the words exactly as given, from `start` or else the grammar's start symbol."""
        if isinstance(tokens, str):
            raise TypeError("parse takes a list of words, such as sentence.split()")
        words = [Word(token) for token in tokens]
        start = start or self.grammar.start
        return self.forest(self.recognize(words, start), start, 0, len(words))

    def recognize(
        self, tokens: Sequence[Symbol], start: str | None, steps: int = limits.PARSE_STEPS
    ) -> Recognition:
        check_length(len(tokens))
        return Recognition(self.tables, tokens, start, _budget(steps))

    def accepts_a_path(self, lattice: Lattice, start: str) -> bool:
        chart = LatticeRecognition(self.tables, lattice, start, _budget(limits.PARSE_STEPS))
        return chart.spans(start, 0, len(lattice))

    def all_paths(self, lattice: Lattice, start: str, steps: int) -> Forest:
        """The trees of every sequence of words that leads through the lattice."""
        chart = LatticeRecognition(self.tables, lattice, start, _budget(steps))
        return self.forest(chart, start, 0, len(lattice))

    def forest(self, chart: Recognition, category: str, start: int, end: int) -> Forest:
        root = (category, start, end) if chart.spans(category, start, end) else None
        return Forest(root, chart.derivations, self.grammar.probabilities, chart.budget)


def _budget(steps: int) -> Budget:
    return Budget("Parsing this sentence", steps)


def check_length(words: int) -> None:
    if words > limits.SENTENCE_WORDS:
        raise LimitError(
            f"This sentence has {words:,} words; the limit is {limits.SENTENCE_WORDS:,}."
        )

"""Running test lines."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from cfg_ls import limits
from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.phrases import Phrases
from cfg_ls.grammar.rules import Rule, Word
from cfg_ls.grammar.tree import Tree, rules_in
from cfg_ls.limits import LimitError
from cfg_ls.parsing.forest import Forest
from cfg_ls.parsing.measures import fewest_words, sentence_probability
from cfg_ls.parsing.parser import Parser, check_length
from cfg_ls.parsing.tables import Tables, tables_for
from cfg_ls.suite.spelling import Speller
from cfg_ls.suite.tokens import Lexicon, Reading
from cfg_ls.syntax.settings import Settings
from cfg_ls.syntax.testlines import TestLine


class Outcome(NamedTuple):
    """What parsing one sentence gave. Without `parses`, `refusal` says why."""

    reading: Reading
    parses: int | float | None
    probability: Decimal | None = None
    refusal: str | None = None


class Verdict(NamedTuple):
    test: TestLine
    outcome: Outcome
    passed: bool | None
    """None if the test could not be judged."""


class Examiner:
    """Parses with one grammar and remembers the outcomes, so an unchanged test costs nothing."""

    def __init__(
        self,
        grammar: Grammar,
        settings: Settings,
        refusal: str | None = None,
        similar: "Examiner | None" = None,
    ) -> None:
        """What was compiled for a `similar` grammar is used again."""
        self.written_grammar = grammar
        self.settings = settings
        self.refusal = refusal
        """Why this grammar cannot judge any sentence."""
        self._tables: Tables | None = similar._tables if similar else None
        self._outcomes: dict[tuple[str, str | None], Outcome] = {}
        self._slow: dict[tuple[str, str | None], int] = {}
        self._variants: dict[Settings, Examiner] = {}

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self.written_grammar, self.settings)

    @property
    def grammar(self) -> Grammar:
        return self.lexicon.grammar

    @cached_property
    def parser(self) -> Parser:
        self._tables = tables_for(self.grammar, self._tables)
        return Parser(self.grammar)

    def with_rule(self, rule: Rule) -> "Examiner":
        grammar = Grammar(self.grammar.start, [*self.grammar.rules, rule])
        return Examiner(grammar, self.settings, similar=self)

    def under(self, settings: Settings) -> "Examiner":
        if settings not in self._variants:
            self._variants[settings] = Examiner(self.written_grammar, settings, similar=self)
        return self._variants[settings]

    def read(self, sentence: str, start: str | None) -> Reading:
        return self._parsing_cut(sentence, self.lexicon.read(sentence), start, limits.PARSE_STEPS)

    def _parsing_cut(self, sentence: str, usual: Reading, start: str | None, steps: int) -> Reading:
        """With `tokens = lexicon`, a cut that parses is better than one with fewer words."""
        if self.settings.tokens != "lexicon" or usual.unknown:
            return usual
        if self.forest(usual, start, steps).count():
            return usual
        lattice, segments = self.lexicon.cuts(sentence).lattice()
        leaves = fewest_words(self.parser.all_paths(lattice, start or self.grammar.start, steps))
        return self.lexicon.reading_of(sentence, [segments[n] for n in leaves]) if leaves else usual

    @cached_property
    def phrases(self) -> Phrases:
        """Made of words that a test line can hold."""
        return Phrases(self.grammar, self.lexicon.can_type)

    @cached_property
    def word_speller(self) -> Speller:
        return Speller(self.grammar.words)

    @cached_property
    def category_speller(self) -> Speller:
        return Speller(self.grammar.rules_of)

    def judge(self, test: TestLine) -> Verdict:
        key = (test.sentence, test.start)
        outcome = self._outcomes.get(key)
        if outcome is None:
            outcome = self._outcomes[key] = self._parse(test, limits.PARSE_STEPS)
        return Verdict(test, outcome, self._passes(test, outcome.parses))

    def judge_quickly(self, test: TestLine, steps: int) -> Verdict | None:
        """None if the sentence needs more steps than that. With 0, only what is remembered."""
        key = (test.sentence, test.start)
        if key not in self._outcomes and not self.refusal:
            if self._slow.get(key, 0) >= steps:
                return None
            outcome = self._parse(test, steps)
            if outcome.refusal:
                self._slow[key] = steps
                return None
            self._outcomes[key] = outcome
        return self.judge(test)

    def forget_all_but(self, tests: Iterable[TestLine]) -> None:
        keys = {(test.sentence, test.start) for test in tests}
        self._outcomes = {key: known for key in keys if (known := self._outcomes.get(key))}
        self._slow = {key: steps for key in keys if (steps := self._slow.get(key))}

    def forest(
        self, reading: Reading, start: str | None, steps: int = limits.PARSE_STEPS
    ) -> Forest:
        check_length(len(reading.words))
        start = start or self.grammar.start
        words = [Word(word) for word in reading.words]
        return self.parser.forest(self.parser.recognize(words, start, steps), start, 0, len(words))

    def missing_rules(self, tree: Tree) -> list[Rule]:
        rules = dict.fromkeys(map(self.lexicon.respelled, rules_in(tree)))
        return [rule for rule in rules if rule not in self.grammar.rules_of.get(rule.lhs, ())]

    def _parse(self, test: TestLine, steps: int) -> Outcome:
        reading = self.lexicon.read(test.sentence)
        if self.refusal:
            return Outcome(reading, None, refusal=self.refusal)
        try:
            reading = self._parsing_cut(test.sentence, reading, test.start, steps)
            forest = self.forest(reading, test.start, steps)
            return Outcome(reading, forest.count(), sentence_probability(forest))
        except LimitError as error:
            return Outcome(reading, None, refusal=str(error))

    def _passes(self, test: TestLine, count: int | float | None) -> bool | None:
        if count is None:
            return None
        # A misspelt @NP would otherwise make every negative test pass.
        if test.scope and test.scope.text not in self.grammar.rules_of:
            return False
        if isinstance(test.expected, Tree):
            return test.start == test.expected.label and not self.missing_rules(test.expected)
        return meets(test.expected, count)


def meets(expected: bool | int, count: int | float) -> bool:
    return bool(count) == expected if isinstance(expected, bool) else count == expected

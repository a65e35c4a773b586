"""Which rules the tests exercise."""

from collections.abc import Iterable

from cfg_ls.grammar.rules import Rule
from cfg_ls.parsing.measures import rules_used
from cfg_ls.suite.judging import Examiner, Verdict


def unused_rules(examiner: Examiner, verdicts: Iterable[Verdict]) -> list[Rule]:
    """The rules that are in no tree of any passing test."""
    used: set[Rule] = set()
    for test, outcome, passed in verdicts:
        if passed and outcome.parses:
            used |= rules_used(examiner.forest(outcome.reading, test.start))
    rules = examiner.written_grammar.full_rules
    if examiner.grammar is examiner.written_grammar:
        return [rule for rule in rules if rule not in used]
    return [rule for rule in rules if examiner.lexicon.respelled(rule) not in used]

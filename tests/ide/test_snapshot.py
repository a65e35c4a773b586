"""What an edit leaves alone is not worked out again."""

import pytest

from cfg_ls.ide.snapshot import Snapshot
from cfg_ls.parsing.parser import Parser
from cfg_ls.suite.judging import Examiner
from tests.support.random_grammars import all_sentences, as_text, random_grammar

LINES = ["S -> A B", "A -> 'a'", "B -> 'b' | 'c'", "#> a b", "#> a c"]


def test_an_edit_to_a_test_parses_only_that_sentence(monkeypatch):
    first = Snapshot(LINES)
    assert all(first.examiner.judge(test).passed for test in first.document.tests)
    parsed, forest = [], Examiner.forest

    def spy(self, reading, *rest):
        parsed.append(reading.words)
        return forest(self, reading, *rest)

    monkeypatch.setattr(Examiner, "forest", spy)
    second = Snapshot(["# new", *LINES[:-1], "#> a a"], previous=first)
    assert [second.examiner.judge(test).passed for test in second.document.tests] == [True, False]
    assert parsed == [("a", "a")] and second.document.grammar is first.document.grammar


def test_an_edit_to_a_rule_compiles_only_its_category():
    first = Snapshot(LINES)
    before = first.examiner.parser.tables.tries
    after = Snapshot([*LINES, "B -> 'd'"], previous=first).examiner.parser.tables.tries
    assert [name for name in after if after[name] is not before[name]] == ["B"]


@pytest.mark.parametrize("seed", range(40))
def test_reused_tables_parse_as_fresh_ones(seed):
    lines = as_text(random_grammar(seed)).split("\n")
    snapshot = Snapshot(lines)
    for index, rule in enumerate(random_grammar(seed + 500).rules):
        lines = [*lines[: index + 1], str(rule), *lines[index + 2 :]]
        snapshot = Snapshot(lines, previous=snapshot)
        fresh = Parser(Snapshot(lines).document.grammar)
        for words in all_sentences(3):
            assert snapshot.examiner.parser.parse(words).count() == fresh.parse(words).count()

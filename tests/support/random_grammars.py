"""Small seeded grammars, dense in empty rules, cycles and dead symbols."""

import itertools
import random

from cfg_ls import Grammar, Rule, Word

PIECES = [
    *("S", "NP", "VP/NP", "a-b", "N^<x>", "é", "क्रिया", "PRP$", "1", "ε", "NP[N=?n]"),
    *("'a'", '"b c"', "''", "'it\\'s'", "'", '"', "‘a’", "'#'", "'\\'"),
    *("->", "->", "→", "-->", "|", "|", "[0.5]", "[1.0]", "[1e-3]", "[", "]", "[.]"),
    *("\n", "\n", "\n", "\\\n", "\\", "#", "#>", "%start", "% start", "%", "# cfg-ls:", "="),
    *(" ", "\t", "\xa0", "\f", "\x1c", "\u2028", "\ufeff", "\u200b", "(", ")", ":", "tree:", "@"),
]


def random_grammar(seed, empty=True, weighted=False, names="SABC", words="ab"):
    chance = random.Random(seed)
    symbols = [*names, *map(Word, words)]
    lengths = [0] * empty + [1, 1, 1, 2, 2, 2, 3, 4]
    rules = []
    for name in names:
        for _ in range(chance.choice([1, 2, 3] if name == "S" else [0, 1, 2, 2, 3])):
            rules.append(Rule(name, tuple(chance.choices(symbols, k=chance.choice(lengths)))))
        if chance.random() < 0.6:
            rules.append(Rule(name, (Word(chance.choice(words)),)))
    rules = list(dict.fromkeys(rules))
    if not weighted:
        return Grammar("S", rules)
    weights = {rule: chance.randint(1, 9) for rule in rules}
    totals = {name: sum(w for rule, w in weights.items() if rule.lhs == name) for name in names}
    return Grammar("S", rules, {rule: w / totals[rule.lhs] for rule, w in weights.items()})


def random_text(seed):
    """Something like a grammar file, with every kind of token in every kind of place."""
    chance = random.Random(seed)
    lines = []
    for _ in range(chance.randint(1, 3)):
        pieces = chance.choices(PIECES, k=chance.randint(0, 4))
        opening = chance.choice(["S -> ", "NP -> ", "A ->", ""])
        lines.append(opening + chance.choice(["", " ", " "]).join(pieces))
    return "\n".join(lines)


def random_continued_text(seed):
    """Rules over several lines, with words made of the signs that mean something elsewhere."""
    chance = random.Random(seed)

    def symbol():
        quote, other = chance.sample("'\"", 2)
        signs = chance.choices(["\\", "#", "|", other, "a", " ", "[", "%"], k=chance.randint(0, 2))
        return chance.choice([quote + "".join(signs) + quote] * 4 + ["A", "|", "|", "\\\n  "] * 2)

    def rule():
        body = " ".join(symbol() for _ in range(chance.randint(0, 7)))
        return f"{chance.choice('SA')} -> {body}" + chance.choice(
            ["", "", "", "", " # note", " \\"]
        )

    return "\n".join(rule() for _ in range(chance.randint(1, 3))) + "\n"


def as_text(grammar):
    weights = grammar.probabilities
    lines = (f"{rule} [{weights[rule]!r}]" if weights else str(rule) for rule in grammar.rules)
    return "\n".join(lines) + "\n"


def all_sentences(longest, words="ab"):
    return [s for n in range(longest + 1) for s in itertools.product(words, repeat=n)]

"""Seeded feature grammars, and what they mean without any unification."""

import itertools
import random
import re

from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.rules import Rule, Word

VALUES = ["a", "b", "c"]


def random_feature_text(seed, is_nested=False):
    """No rule is empty or loops, so that NLTK's counts are finite."""
    chance = random.Random(seed)

    def value(depth=0):
        if is_nested and not depth and chance.random() < 0.3:
            return f"[{features(1)}]"
        return chance.choice(["a", "b", "?x", "?y", "?x"])

    def features(depth=0):
        return ", ".join(f"{name}={value(depth)}" for name in "FG" if chance.random() < 0.6)

    def category(name):
        return f"{name}[{features()}]"

    lines = ["%start S"]
    for name in [*chance.choices("SAB", k=4), "S"]:
        below = [chance.choice("SAB"), chance.choice("AB")]
        below = ["A" if name == "S" else "B"] if name != "B" and chance.random() < 0.3 else below
        lines.append(f"{category(name)} -> {' '.join(map(category, below))}")
    lines += [f"{category(name)} -> '{word}'" for name, word in ["Ap", "Aq", "Bp", "Bq", "Bq"]]
    return "\n".join(lines) + "\n"


def expanded_over_all_values(text):
    """A context-free grammar with a category for each assignment of F and G."""
    rules = [Rule("S", (f"S {f} {g}",)) for f in VALUES for g in VALUES]
    for line in text.splitlines()[1:]:
        for x, y in itertools.product(VALUES, repeat=2):
            options = []
            for name, inside, word in re.findall(r"(\w)\[(.*?)\]|'(\w)'", line):
                given = dict(re.findall(r"(\w)=(\w)", inside.replace("?x", x).replace("?y", y)))
                pairs = itertools.product(*(given.get(key, VALUES) for key in "FG"))
                options.append([Word(word)] if word else [f"{name} {f} {g}" for f, g in pairs])
            rules += [Rule(lhs, tuple(rhs)) for lhs, *rhs in itertools.product(*options)]
    return Grammar("S", rules)


FEATURE_PIECES = [
    *("[", "]", "]", ",", ", ", "=", "=", " ", "/", "?x", "?y", "+", "-", "F", "G", "a", "NP", "3"),
    *("(", ")", "(1)", "->(1)", "{", "}", "'a'", '"b', "<", ">", "F=", "G=[", "True", "None", "é"),
    *("\\x.", "P(x)", " & ", " -> ", "all y.", "ff", "(y)", "x", "@x", "*slash*", "|", "!=", "."),
]


def random_category_text(seed):
    chance = random.Random(seed)
    inside = "".join(chance.choices(FEATURE_PIECES, k=chance.randint(1, 4)))
    shape = chance.choice(
        ["S[{}]", "S[F={}]", "S[F=<{}>]", "S[F=<\\x.{}>]", "S[F=(1)[G=a], G{}]", "S{}"]
    )
    return shape.format(inside)

"""NLTK as the reference."""

import nltk

from cfg_ls import Rule, Word


def load_in_nltk(text):
    """The grammar, or None if NLTK refuses the text both with and without probabilities."""
    for kind in (nltk.CFG, nltk.PCFG):
        try:
            return kind.fromstring(text)
        except ValueError:
            continue
    return None


def loads_with_features(text):
    try:
        return nltk.grammar.FeatureGrammar.fromstring(text)
    except (ValueError, TypeError, AssertionError, KeyError, AttributeError):
        return None


def rule_of(production):
    rhs = (Word(s) if isinstance(s, str) else s.symbol() for s in production.rhs())
    return Rule(production.lhs().symbol(), tuple(rhs))


def meaning_in_nltk(grammar):
    return grammar.start().symbol(), tuple(map(rule_of, grammar.productions()))


def meaning(grammar):
    return grammar.start, grammar.written_rules


def brackets_of(tree):
    if isinstance(tree, str):
        return tree
    return f"({tree.label()} {' '.join(map(brackets_of, tree))})"

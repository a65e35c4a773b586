"""Rules as text that NLTK reads."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from cfg_ls.features.rules import as_written, spell_as_written
from cfg_ls.grammar.rules import Rule

_LINE_WIDTH = 100


def spell_probability(probability: float, digits: int = 12) -> str:
    """NLTK reads no exponents, and nothing above 1."""
    text = f"{Decimal(f'{min(probability, 1.0):.{digits}g}'):f}"
    return f"[{text}]" if "." in text else f"[{text}.0]"


def spell_alternative(rule: Rule, probability: float | None = None) -> str:
    weight = "" if probability is None else spell_probability(probability)
    return f"{spell_as_written(rule.rhs)} {weight}".strip()


def spell_rule(rule: Rule, probability: float | None = None) -> str:
    return f"{as_written(rule.lhs)} -> {spell_alternative(rule, probability)}".rstrip()


def spell_rules(
    rules: Sequence[Rule], probabilities: Mapping[Rule, float] | None = None
) -> list[str]:
    """Neighbours with one left side share a line, as long as there is room."""
    lines: list[str] = []
    for index, rule in enumerate(rules):
        probability = None if probabilities is None else probabilities[rule]
        more = f" | {spell_alternative(rule, probability)}".rstrip()
        is_alike = index and as_written(rules[index - 1].lhs) == as_written(rule.lhs)
        if is_alike and len(lines[-1] + more) <= _LINE_WIDTH:
            lines[-1] += more
        else:
            lines.append(spell_rule(rule, probability))
    return lines

"""Small changes to the features of a rule."""

from collections.abc import Mapping

from cfg_ls.features.rules import Category, FeatureGrammar, FeatureRule
from cfg_ls.features.values import Variable
from cfg_ls.syntax.feature_parts import fresh_variable, with_value


def with_values(rule: FeatureRule, name: str, values: Mapping[int, str]) -> FeatureRule:
    """Keys number the daughters from 0, and -1 is the mother."""
    symbols = [*rule.daughters, rule.mother]
    for index, value in values.items():
        if isinstance(category := symbols[index], Category):
            symbols[index] = with_value(category, (name,), value)
    *daughters, mother = symbols
    assert isinstance(mother, Category)
    return FeatureRule(mother, tuple(daughters))


def tied(rule: FeatureRule, name: str, first: int, second: int) -> FeatureRule | None:
    """With one variable for the feature in both places. None if that would undo something else."""
    symbols = [*rule.daughters, rule.mother]
    categories = [each for each in (symbols[first], symbols[second]) if isinstance(each, Category)]
    values = [each.values[name] for each in categories if name in each.values]
    variables = [value.name for value in values if isinstance(value, Variable)]
    if (
        len(categories) < 2
        or len(variables) < len(values)
        or variables[:1] * 2 == variables[:2] != []
    ):
        return None
    variables.sort(key=lambda variable: -rule.uses[variable])
    if any(rule.uses[variable] > 1 for variable in variables[1:]):
        return None
    variable = variables[0] if variables else fresh_variable(rule, name)
    return with_values(rule, name, {first: variable, second: variable})


def passed_up(rule: FeatureRule, name: str, supplied: Mapping[str, set[str]]) -> FeatureRule | None:
    """From the daughter that is most like a head."""
    sources = [
        (name not in each.values, each[:1] != rule.lhs[:1], index)
        for index, each in enumerate(rule.daughters)
        if isinstance(each, Category) and name in supplied.get(each, ())
    ]
    return next(filter(None, (tied(rule, name, -1, index) for *_, index in sorted(sources))), None)


def supplied_features(grammar: FeatureGrammar) -> dict[str, set[str]]:
    """For each category, the features that some rule or word gives it."""
    return {
        name: set().union(*[rule.mother.values for rule in rules])
        for name, rules in grammar.full_rules_of.items()
    }

"""The grammar in the form that the forest parser wants."""

from collections import defaultdict
from functools import cached_property
from weakref import WeakKeyDictionary

from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.rules import Rule, Symbol
from cfg_ls.work import Budget

_MOST_REMEMBERED_STARTERS = 2_000_000


class Prefix:
    """The first symbols of one or more rules of a category: a node of the category's trie."""

    __slots__ = (
        *("category", "is_nullable", "left", "order", "parent", "rule", "skips", "steps"),
        "symbol",
    )

    def __init__(self, category: Symbol, parent: "Prefix | None", symbol: Symbol) -> None:
        self.category = category
        self.parent = parent
        self.symbol = symbol
        self.left: Prefix | Symbol | None = None
        """What stands for the symbols before this one in a forest."""
        self.steps: tuple[Step, ...] = ()
        self.rule: Rule | None = None
        self.order = 0
        self.is_nullable = False
        self.skips: tuple[Prefix, ...] = ()
        """The next prefixes whose added symbol can be empty."""

    def with_skips(self) -> list["Prefix"]:
        found = [self]
        for prefix in found:
            found += prefix.skips
        return found


Step = tuple[Symbol, Prefix]
"""A symbol, and the prefix that it leads to."""


class Trie:
    __slots__ = ("empty_rules", "first_steps", "rules")

    def __init__(self, category: Symbol, rules: list[Rule], nullable: set[Symbol]) -> None:
        self.rules = rules
        root = Prefix(category, None, category)
        branches: dict[Prefix, dict[Symbol, Prefix]] = defaultdict(dict)
        for order, rule in enumerate(rules):
            prefix = root
            for symbol in rule[1]:
                longer = branches[prefix].get(symbol)
                if longer is None:
                    longer = branches[prefix][symbol] = Prefix(category, prefix, symbol)
                    if prefix is not root:
                        longer.left = prefix.symbol if prefix.parent is root else prefix
                    if symbol in nullable:
                        prefix.skips += (longer,)
                prefix = longer
            prefix.rule, prefix.order = rule, order
        for prefix, following in branches.items():
            prefix.steps = tuple(following.items())
        empty_prefixes = root.with_skips()
        for prefix in empty_prefixes:
            prefix.is_nullable = True
        self.empty_rules = [prefix for prefix in empty_prefixes if prefix.rule]
        self.first_steps = [step for prefix in empty_prefixes for step in prefix.steps]
        """Where the first symbol that has words can lead."""

    def __del__(self) -> None:
        # Parents and children point at each other. Untied, they are freed without a collection.
        prefixes = [prefix for _, prefix in self.first_steps]
        for prefix in prefixes:
            prefixes += (longer for _, longer in prefix.steps)
            prefix.parent, prefix.steps, prefix.skips = None, (), ()


class Tables:
    """Holds only rules that can be completed, so every prefix in a chart can become a sentence."""

    def __init__(self, grammar: Grammar, similar: "Tables | None" = None) -> None:
        """Categories that have the same rules in `similar` share their trie with it."""
        self.nullable: set[Symbol] = grammar.nullable
        self.tries: dict[Symbol, Trie] = {}
        self._openings: dict[Symbol, list[tuple[Symbol, Step]]] = defaultdict(list)
        """For each symbol, the categories that can begin with it, and how."""
        self._starters: dict[tuple[Symbol, ...], dict[Symbol, list[Step]]] = {}
        self._remembered = 0
        known = similar.tries if similar and similar.nullable == self.nullable else {}
        dead = {*grammar.undefined, *grammar.unproductive}
        budget = Budget("Preparing the parser")
        for name, rules in grammar.rules_of.items():
            if dead and not dead.isdisjoint(grammar.children[name]):
                rules = [rule for rule in rules if dead.isdisjoint(rule[1])]
            trie = known.get(name)
            if trie is None or trie.rules != rules:
                budget.spend(len(rules))
                trie = Trie(name, rules, self.nullable)
            self.tries[name] = trie
            for step in trie.first_steps:
                self._openings[step[0]].append((name, step))
        if similar:
            self._keep_starters(similar)

    def _keep_starters(self, similar: "Tables") -> None:
        """Those that lead to no first symbol of a changed category."""
        changed = self.tries.items() ^ similar.tries.items()
        corners = {symbol for _, trie in changed for symbol, _ in trie.first_steps}
        for tokens, starters in list(similar._starters.items()):
            if starters.keys().isdisjoint(corners):
                self._starters[tokens] = starters
                self._remembered += len(starters)

    @cached_property
    def corners(self) -> dict[Symbol, list[Symbol]]:
        return {name: [s for s, _ in trie.first_steps] for name, trie in self.tries.items()}

    def starters(self, *tokens: Symbol) -> dict[Symbol, list[Step]]:
        """The symbols that can begin with one of the tokens, each with its first steps that can."""
        starters = self._starters.get(tokens)
        if starters is None:
            starters = {token: [] for token in tokens}
            found, openings = list(starters), self._openings.get
            for symbol in found:
                for parent, step in openings(symbol, ()):
                    if parent in starters:
                        starters[parent].append(step)
                    else:
                        starters[parent] = [step]
                        found.append(parent)
            self._remembered += len(starters)
            if self._remembered > _MOST_REMEMBERED_STARTERS:
                self._starters, self._remembered = {}, 0
            self._starters[tokens] = starters
        return starters


_tables: WeakKeyDictionary[Grammar, Tables] = WeakKeyDictionary()


def tables_for(grammar: Grammar, similar: Tables | None = None) -> Tables:
    """Made once for each grammar, and freed with it."""
    return _tables.get(grammar) or _tables.setdefault(grammar, Tables(grammar, similar))

"""A whole grammar file: its statements in context, and the grammar that they add up to."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from operator import attrgetter

from cfg_ls import limits
from cfg_ls.features.rules import FeatureGrammar, as_written, bare
from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.rules import Rule, Symbol
from cfg_ls.limits import LimitError
from cfg_ls.syntax.dialects import INVISIBLE
from cfg_ls.syntax.differences import common_length
from cfg_ls.syntax.embedding import PLAIN, Embedding
from cfg_ls.syntax.errors import Problem, explain_broken_line
from cfg_ls.syntax.foreign import ForeignFormat, recognise
from cfg_ls.syntax.layout import Alternative, Layout, LogicalLine, Token, lay_out
from cfg_ls.syntax.notes import blocks_of_notes, head_of
from cfg_ls.syntax.odd_names import HASH_RULE, declared_names, lines_mentioning
from cfg_ls.syntax.settings import SettingLine, Settings, read_setting
from cfg_ls.syntax.spans import text_span
from cfg_ls.syntax.statements import (
    COMMENT,
    SPACED_TEST_MARK,
    Statement,
    StatementReader,
    in_feature_grammar,
    read_loosely,
)
from cfg_ls.syntax.testlines import TestLine, read_test, with_meanings
from cfg_ls.work import stop_if_cancelled

_DEFAULTS = Settings()
_CONTINUATION = Statement("continuation")
_MOST_LAYOUTS_KEPT = 2_000
_LONGEST_PREAMBLE = 100
_QUOTED = r"'[^']*'|\"[^\"]*\""
_NOT_CODE = ("comment", "test", "setting", "continuation")


class Document:
    """One immutable version of a file. Given the version before, it reads only changed lines."""

    def __init__(
        self,
        lines: Sequence[str],
        defaults: Settings = _DEFAULTS,
        previous: "Document | None" = None,
        embedding: Embedding | None = None,
    ) -> None:
        self.embedding: Embedding = embedding or PLAIN
        self.lines = lines
        self.defaults = defaults
        self._reader = StatementReader()
        self._as_read: list[Statement] = self._read_changed_lines(previous)
        self.statements = list(self._as_read)
        """One for each line. A statement of several lines stands at its first."""
        self.tests: list[TestLine] = []
        self.setting_lines: list[SettingLine] = []
        self.spaced_tests: list[int] = []
        """Comments that begin with `# >`."""
        self.start_lines: list[int] = []
        self.loose_lines: list[int] = []
        self.broken_lines: list[int] = []
        self.dangling_line: int | None = None
        """Where a rule begins that NLTK drops because the file ends in its backslash."""

        self.comment_problems: list[Problem] = list(self.embedding.problems)
        self._last_lines: dict[int, int] = {}
        self._layouts: dict[int, Layout] = {}
        self._declared: frozenset[str] = frozenset()
        self._set_aside_dangling_rule()
        self._read_odd_names()
        for line in [n for n, statement in enumerate(self.statements) if not statement.is_routine]:
            self._put_in_context(line)
        self.has_features = self.embedding.loader == "FeatureGrammar" or any(
            map(attrgetter("has_features"), self.statements)
        )
        self._with_features: dict[str, Statement] = {}
        if self.has_features:
            self._read_as_feature_grammar(previous._with_features if previous else {})
        if previous and self.has_features == previous.has_features:
            self._layouts = previous._layouts_that_hold_in(self)
        self.settings = defaults.overridden_by(self.setting_lines)
        self.grammar: Grammar = self._assemble(previous.grammar if previous else None)
        del self._reader

    @cached_property
    def problems(self) -> list[Problem]:
        lines = [*self.unreadable_rules, *self.notes]
        return sorted([*map(self.problem_at, lines), *self.comment_problems])

    def with_lines(self, lines: Sequence[str]) -> "Document":
        return Document(
            lines,
            self.defaults,
            self,
            PLAIN._replace(loader=self.embedding.loader, gap=self.embedding.gap),
        )

    def where(self, line: int) -> str:
        """A line as messages name it."""
        number, text = self.embedding.origin(line)
        return f"line {number + 1}" + (f" of {text}" if text else "")

    def where_is(self, rule: Rule) -> str | None:
        line = self.line_of(rule)
        return None if line is None else self.where(line)

    def problem_at(self, line: int) -> Problem:
        if line not in self.notes:
            return explain_broken_line(self.lines, self.layout(line))
        block = self.notes[line]
        span = text_span(self.lines, line).through(text_span(self.lines, block[-1]))
        return Problem(span, f"These {len(block)} lines are not rules. Begin each note with #.")

    @cached_property
    def notes(self) -> dict[int, list[int]]:
        return blocks_of_notes(self.lines, self.broken_lines, self.grammar.rules_of)

    @cached_property
    def unreadable_rules(self) -> list[int]:
        """The broken lines outside the notes."""
        inside = set(chain.from_iterable(self.notes.values()))
        return [line for line in self.broken_lines if line not in inside]

    @cached_property
    def foreign_format(self) -> ForeignFormat | None:
        """The format of the file, if it is plainly not NLTK's."""
        odd_lines = sorted([*self.broken_lines, *self.loose_lines])
        if not odd_lines:
            return None
        routine = sum(statement.is_routine for statement in self.statements if statement.rules)
        return recognise(self.lines, odd_lines, routine)

    @cached_property
    def lines_defining(self) -> dict[str, list[int]]:
        index = defaultdict(list)
        for line, statement in enumerate(self.statements):
            if statement.rules:
                index[statement.rules[0][0]].append(line)
        return dict(index)

    @cached_property
    def placed_rules(self) -> list[tuple[int, int, Rule]]:
        """Each rule as written, with its statement's line and its place in that statement."""
        return [
            (line, index, rule)
            for line, statement in enumerate(self.statements)
            for index, rule in enumerate(statement.rules)
        ]

    @cached_property
    def non_cnf_places(self) -> list[tuple[int, int, int]]:
        """The line, the place and the length of each alternative outside Chomsky normal form."""
        return [
            (line, index, len(rhs))
            for line, statement in enumerate(self.statements)
            if not statement.is_cnf
            for index, rule in enumerate(statement.rules)
            if len(rhs := rule[1]) > 2 or len(statement.rules) == 1 or not rule.is_cnf
        ]

    @cached_property
    def first_uses(self) -> dict[str, int]:
        """For each category without a rule, the line that first mentions it."""
        missing: set[Symbol] = set(self.grammar.undefined)
        uses: dict[str, int] = {}
        for line in self.lines_using(missing) if missing else ():
            statement = self.statements[line]
            for symbol in chain([statement.start], *(rhs for _, rhs in statement.rules)):
                if symbol in missing:
                    uses.setdefault(str(symbol), line)
        return uses

    def layout(self, line: int) -> Layout:
        """The layout of the statement that begins on this line."""
        if (layout := self._layouts.get(line)) is None:
            if len(self._layouts) >= _MOST_LAYOUTS_KEPT:
                self._layouts = {}
            logical = LogicalLine(self.lines, line, self.last_line(line))
            layout = self._layouts[line] = lay_out(
                logical, self.statements[line], self.has_features
            )
        return layout

    def is_code(self, line: int) -> bool:
        """Whether a rule or a directive, readable or not, begins on this line."""
        return self.statements[line].form not in _NOT_CODE

    def first_line(self, line: int) -> int:
        while self.statements[line] is _CONTINUATION:
            line -= 1
        return line

    def last_line(self, first_line: int) -> int:
        return self._last_lines.get(first_line, first_line)

    def head(self, name: str) -> Token:
        """The category where it stands before its first arrow."""
        return self.layout(self.lines_defining[name][0]).tokens[0]

    def line_of(self, rule: Rule) -> int | None:
        return self._lines_of_rules.get(rule)

    @cached_property
    def _lines_of_rules(self) -> dict[Rule, int]:
        lines = {rule: line for line, _, rule in reversed(self.placed_rules)}
        return (
            lines | {bare(rule): line for rule, line in lines.items()}
            if self.has_features
            else lines
        )

    @cached_property
    def rule_lines(self) -> list[int]:
        return [line for line, statement in enumerate(self.statements) if statement.rules]

    def alternatives_of(self, name: str) -> Iterator[Alternative]:
        for line in self.lines_defining.get(name, ()):
            yield from self.layout(line).alternatives

    def lines_using(self, symbols: set[Symbol]) -> list[int]:
        """The lines that have one of the symbols after the arrow or after %start."""
        users = (
            n for n, own in self.grammar.children.items() if not own.keys().isdisjoint(symbols)
        )
        lines = [
            line
            for name in users
            for line in self.lines_defining[str(name)]
            if not all(symbols.isdisjoint(rule[1]) for rule in self.statements[line].rules)
        ]
        return sorted(lines + [n for n in self.start_lines if self.statements[n].start in symbols])

    def _read_changed_lines(self, previous: "Document | None") -> list[Statement]:
        lines = self.lines
        old_lines, old = (previous.lines, previous._as_read) if previous else ([], [])
        same_before = common_length(lines, old_lines)
        same_after = common_length(lines[same_before:][::-1], old_lines[same_before:][::-1])
        old_end, end = len(old) - same_after, len(lines) - same_after
        known = dict(zip(old_lines[same_before:old_end], old[same_before:old_end], strict=True))
        _refuse_too_many_rules(lines[same_before:end])
        statements = old[:same_before]
        for first in range(same_before, end, 2000):
            stop_if_cancelled()
            batch = lines[first : min(first + 2000, end)]
            statements += [known.get(text) or self._reader.read(text) for text in batch]
        return statements + old[old_end:]

    def _layouts_that_hold_in(self, newer: "Document") -> dict[int, Layout]:
        """The editor shows much the same findings after each edit, so their layouts are kept."""
        return {
            line: layout
            for line, layout in list(self._layouts.items())
            if line < len(newer.lines)
            and newer.statements[line] is self.statements[line]
            and newer.lines[line] == self.lines[line]
            and newer.last_line(line) == self.last_line(line)
        }

    def _set_aside_dangling_rule(self) -> None:
        last = len(self.lines) - 1
        for line in range(last, -1, -1):
            if not self.lines[line].rstrip().endswith("\\"):
                break
            if not self.lines[line].lstrip().startswith("#"):
                self.dangling_line = line
        if (first := self.dangling_line) is not None:
            self.statements[first:] = [COMMENT, *[_CONTINUATION] * (last - first)]
            self._last_lines[first] = last

    def _read_odd_names(self) -> None:
        odd = [
            n for n, each in enumerate(self.statements) if each.is_loose or each.form == "broken"
        ]
        # Only a line that NLTK does not join to the one above can be a rule of its own.
        odd = [n for n in odd if not (n and self.lines[n - 1].rstrip().endswith("\\"))]
        self._declared = declared_names(self.lines, odd)
        for line in lines_mentioning(self.lines, self._declared) if self._declared else ():
            is_hash_rule = "#" in self._declared and HASH_RULE.match(self.lines[line])
            if is_hash_rule or (self.is_code(line) and self.statements[line].form != "continued"):
                self.statements[line] = self._read(line, line)

    def _read(self, first: int, last: int) -> Statement:
        text = LogicalLine(self.lines, first, last).text
        if self._declared and lines_mentioning([text], self._declared):
            return read_loosely(text, self._declared)
        return self._reader.read_joined(text)

    def _ends_in_comment(self, line: int) -> bool:
        """Then a backslash at its end is part of the comment."""
        outside_words = re.sub(_QUOTED, "", self.lines[line])
        return "#" in outside_words and self._read(line, line).form != "broken"

    def _put_in_context(self, line: int) -> None:
        statement = self.statements[line]
        if statement.form == "continued":
            statement = self._join(line)
        elif statement.form == "test":
            self._keep(read_test(self.lines[line], line))
        elif statement.form == "comment" and SPACED_TEST_MARK.match(self.lines[line]):
            self.spaced_tests.append(line)
        elif statement.form == "setting":
            self._keep(read_setting(self.lines[line], line))
        if statement.form in ("broken", "bare_name") and (joined := self._after_open_end(line)):
            line, statement = joined
        elif statement.form == "more_alternatives":
            statement = self._add_to_rule_above(line, statement)
        elif statement.form == "bare_name" and not self._names_the_start(line, statement):
            statement = Statement("broken", dialect=statement.dialect)
        self.statements[line] = statement

        if statement.start is not None:
            self.start_lines.append(line)
        if statement.form == "broken":
            self.broken_lines.append(line)
        elif statement.is_loose and self.loose_lines[-1:] != [line]:
            self.loose_lines.append(line)

    def _read_as_feature_grammar(self, known: Mapping[str, Statement]) -> None:
        """Reads again the lines that do not show that they belong to one."""
        for line, statement in enumerate(self.statements):
            if statement.has_features or not (
                statement.rules or statement.start or statement.form == "broken"
            ):
                continue
            text = LogicalLine(self.lines, line, self.last_line(line)).text
            if statement.form == "rule" and text in known:
                statement = known[text]
            else:
                if ("/" in text or "?" in text) and statement.form in ("rule", "start", "broken"):
                    again = read_loosely(text, self._declared, has_gaps=True)
                    is_usable = again.form in ("rule", "start") and again.has_features
                    statement = again if is_usable else statement
                statement = (
                    statement if statement.form == "broken" else in_feature_grammar(statement)
                )
            self.statements[line] = self._with_features[text] = statement
        numbered = list(enumerate(self.statements))
        self.broken_lines = [n for n, each in numbered if each.form == "broken"]
        self.loose_lines = [n for n, each in numbered if each.is_loose and each.form != "broken"]
        self.start_lines = [n for n, each in numbered if each.start is not None]
        self.tests = with_meanings(self.tests, self.lines)

    def _names_the_start(self, line: int, statement: Statement) -> bool:
        return self.code_above(line) is None and any(
            each.rules and each.rules[0].lhs == statement.start for each in self.statements
        )

    def _after_open_end(self, line: int) -> tuple[int, Statement] | None:
        """Joins a line without an arrow to a rule that ends in a bar or in its arrow."""
        if not line or not re.search(rf"[|>→][\s{INVISIBLE}]*$", self.lines[line - 1][-99:]):
            return None
        first, last = self.first_line(line - 1), self.last_line(line)
        above = self.statements[first]
        if not above.rules or above.rules[-1].rhs or "#" in self.lines[line - 1].split():
            return None
        if "->" in re.sub(_QUOTED, "", self.lines[line]):
            return None
        joined = self._read(first, last)
        added = joined.rules[len(above.rules) - 1 :]
        if joined.form != above.form or not added or not added[0].rhs:
            return None
        if joined.form == "more_alternatives":
            joined = self._add_to_rule_above(first, joined)
        self.statements[line : last + 1] = [_CONTINUATION] * (last + 1 - line)
        self._last_lines[first] = last
        return first, joined._replace(is_loose=True, is_routine=False)

    def _keep(self, item: TestLine | SettingLine | Problem | None) -> None:
        if isinstance(item, TestLine):
            self.tests.append(item)
        elif isinstance(item, SettingLine):
            self.setting_lines.append(item)
        elif item is not None:
            self.comment_problems.append(item)

    def _join(self, first: int) -> Statement:
        last = first
        while self.lines[last].rstrip().endswith("\\"):
            last += 1
        statement = self._read(first, last)
        # NLTK's reading wins. Only where it has none may a backslash be part of a comment.
        if not statement.is_routine and self._ends_in_comment(first):
            return self._read(first, first)
        self.statements[first + 1 : last + 1] = [_CONTINUATION] * (last - first)
        self._last_lines[first] = last
        comments = [n for n in range(first, last + 1) if self.lines[n].lstrip().startswith("#")]
        if comments and statement.is_loose:
            span = text_span(self.lines, comments[0])
            message = "The backslash above makes this comment part of the rule. Remove or move one."
            self.comment_problems.append(Problem(span, message))
        return statement

    def code_above(self, line: int) -> int | None:
        return next((n for n in range(line - 1, -1, -1) if self.is_code(n)), None)

    def code_below(self, line: int) -> int | None:
        return next((n for n in range(line + 1, len(self.lines)) if self.is_code(n)), None)

    def _add_to_rule_above(self, line: int, statement: Statement) -> Statement:
        above = self.code_above(line)
        if above is None or not self.statements[above].rules:
            return Statement("broken", dialect=statement.dialect)
        lhs = self.statements[above].rules[0].lhs
        statement = statement._replace(rules=tuple(Rule(lhs, rhs) for _, rhs in statement.rules))
        return in_feature_grammar(statement) if statement.has_features else statement

    def _assemble(self, previous: Grammar | None) -> Grammar:
        rules = tuple(chain.from_iterable(map(attrgetter("rules"), self.statements)))
        declared = self.statements[self.start_lines[-1]].start if self.start_lines else None
        start = declared or self._unreadable_start(rules) or (rules[0].lhs if rules else "S")
        if self.has_features:
            was = previous and (as_written(previous.start), *map(id, previous.written_rules))
            is_same = previous is not None and was == (as_written(start), *map(id, rules))
            return previous if previous and is_same else FeatureGrammar(start, rules)
        probabilities: dict[Rule, float] | None = None
        if any(map(attrgetter("probabilities"), self.statements)):
            probabilities = dict.fromkeys(rules, 0.0)
            for statement in self.statements:
                for rule, weight in zip(
                    statement.rules, statement.probabilities or (), strict=False
                ):
                    probabilities[rule] += weight or 0.0
        # The same object keeps all that was worked out about it.
        if type(previous) is Grammar and (
            previous.start,
            previous.written_rules,
            previous.probabilities,
        ) == (
            start,
            rules,
            probabilities,
        ):
            return previous
        return Grammar(start, rules, probabilities)

    def _unreadable_start(self, rules: Sequence[Rule]) -> str | None:
        """The first rule gives the start symbol even while it cannot be read."""
        for line in self.broken_lines:
            if any(statement.rules for statement in self.statements[:line]):
                break
            if head := head_of(self.lines[line], {rule.lhs for rule in rules}):
                return head
            if line > _LONGEST_PREAMBLE:
                break
        return None


def _refuse_too_many_rules(lines: Sequence[str]) -> None:
    """Counts lines and bars, so that the refusal comes before the long work of reading."""
    code = (text for text in lines if text.lstrip()[:1] not in ("", "#"))
    if sum(1 + text.count("|") for text in code) > limits.RULES:
        raise LimitError(f"This grammar is past the limit of {limits.RULES:,} rules.")

"""How often the quick fixes put back a rule that was deleted from ATIS."""

import random
import statistics
import time

import cfg_ls
from cfg_ls.grammar.tree import rules_in
from cfg_ls.ide.snapshot import Snapshot
from cfg_ls.ide.test_findings import explain
from tests.support.shared import SHARED, suite_of

TRIALS = 50


def deletions(grammar, suite, seed):
    """Distinct rules, each with the index of a sentence that cannot parse without it."""
    chance, parser, seen = random.Random(seed), cfg_ls.Parser(grammar), set()
    passing = [index for index, (count, _) in enumerate(suite) if count]
    while len(seen) < TRIALS:
        words = suite[index := chance.choice(passing)][1]
        rule = chance.choice(rules_in(parser.parse(words).tree(0)))
        rest = cfg_ls.Grammar(grammar.start, (each for each in grammar.rules if each != rule))
        if rule not in seen and not cfg_ls.Parser(rest).parse(words).count():
            seen.add(rule)
            yield rule, rest, index


def main(seed=2024):
    grammar, suite = cfg_ls.load(SHARED / "corpora/atis.cfg"), suite_of("atis")
    tests = [f"#> {count}: {' '.join(words)}" for count, words in suite]
    rows = []
    for rule, rest, index in deletions(grammar, suite, seed):
        snapshot = Snapshot([f"%start {rest.start}", *map(str, rest.rules), *tests])
        verdicts = list(map(snapshot.examiner.judge, snapshot.document.tests))
        began = time.perf_counter()
        fixes = explain(snapshot, verdicts[index], snapshot.document.tests).fixes()
        titles = [fix.title.split(" (")[0] for fix in fixes if fix.title.startswith("Add")][:3]
        wanted = {f"Add {rule}", f"Add “{rule.rhs[0][0]}” to {rule.lhs}" * rule.is_lexical}
        seconds = time.perf_counter() - began
        rows.append((rule.is_lexical, bool(titles), bool(wanted & {*titles}), seconds))
    print("| Deleted rule | Trials | A repair is offered | The deleted rule is among the three |")
    print("|---|---|---|---|")
    for name, kinds in (("all", (False, True)), ("phrasal", (False,)), ("lexical", (True,))):
        own = [row for row in rows if row[0] in kinds]
        print(f"| {name} | {len(own)} | {sum(r[1] for r in own)} | {sum(r[2] for r in own)} |")
    times = [row[3] for row in rows]
    print(f"\nMedian time {statistics.median(times):.1f} s, longest {max(times):.1f} s.")


if __name__ == "__main__":
    main()

"""A grammar in a Python string. cfg-ls reads it where it stands, and runs none of the code."""

import nltk

RULES = """
S  -> NP VP
NP -> 'we' | Det N | NP PP
VP -> V NP | VP PP
PP -> P NP

#> 2: we followed the fox with a lantern
#> *followed we the fox
"""

WORDS = """
Det -> 'the' | 'a'
N   -> 'fox' | 'lantern'
V   -> 'followed'
P   -> 'with'
"""

grammar = nltk.CFG.fromstring(RULES + WORDS)
parser = nltk.ChartParser(grammar)

sentence = "we followed a fox"
for tree in parser.parse(sentence.split()):
    tree.pretty_print()

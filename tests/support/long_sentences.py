"""Sentences of grammars/english.cfg, for looking at trees in little room."""

from tests.support.shared import ROOT

RULES = (ROOT / "grammars/english.cfg").read_text(encoding="utf-8")
EIGHT_WORDS = "the old grey owl in the tower sleeps"
TWENTY_FIVE_WORDS = (
    "the old grey owl in the tower from the letter in a tower "
    "sends the old owl in a grey tower a letter from Bo"
)
SENTENCES = [EIGHT_WORDS, TWENTY_FIVE_WORDS]

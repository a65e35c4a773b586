"""The forest parser for grammars with features."""

"""Searches of a grammar's language: generation, ambiguity and difference."""

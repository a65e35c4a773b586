"""Feature structures, unification and logic. Knows no text and does no IO."""

"""Text to rules with positions. Reading never fails."""

"""Changes to a grammar's text. None of them loses a comment."""

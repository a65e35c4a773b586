"""Where a grammar's text comes from."""

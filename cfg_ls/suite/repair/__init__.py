"""Finding the wrong rule, from all the tests together."""

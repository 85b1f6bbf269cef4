"""Arrays given by their rows: coverage, reduction and isomorphism."""

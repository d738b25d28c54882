"""Is this offer worth it? The answer, with the ranking of sellers below it."""

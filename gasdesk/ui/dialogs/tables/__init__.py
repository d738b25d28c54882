"""A table before it is used."""

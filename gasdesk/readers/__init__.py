"""People's files in, and tables out."""

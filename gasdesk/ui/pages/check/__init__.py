"""Checking an invoice: read from its file or typed, line by line, or by its total alone."""

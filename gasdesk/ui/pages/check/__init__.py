"""Invoices: read from their files or typed from paper, checked, and kept with their home."""

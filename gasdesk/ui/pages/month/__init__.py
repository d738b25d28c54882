"""A supplier's month as one page of steps. `page.py` holds them, and each has a module."""

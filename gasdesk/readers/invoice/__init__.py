"""From an invoice's text to its figures. `reader.py` has the steps, in order."""

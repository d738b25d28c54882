"""Delivery points: a list, and a tab for each side of the chosen one."""

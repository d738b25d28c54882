"""Browsing tariffs, and adding or correcting them."""

"""Delivery points: meters, readings, contracts and customers, and what was or will be used. No money is kept here."""

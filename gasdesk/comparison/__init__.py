"""Sellers ranked for one customer, market offers, and where one overtakes another. Pure, like billing."""

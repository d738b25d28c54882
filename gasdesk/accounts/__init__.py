"""Delivery points: saved bills, payments, estimates, forecasts and qualification. Pure, like billing."""

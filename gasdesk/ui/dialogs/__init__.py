"""Dialogs. All open without blocking, and a refusal shows by the field that it is about."""

"""Many bills at once, with their totals and their outputs."""

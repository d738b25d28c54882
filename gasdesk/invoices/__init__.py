"""A seller's invoice set beside our bill. Pure, like billing."""

"""An invoice's figures from its text. It goes by labels, units and arithmetic, never by one seller's layout."""

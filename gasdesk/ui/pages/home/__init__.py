"""My home: the last invoice, today's reading, the next bill, and the year."""

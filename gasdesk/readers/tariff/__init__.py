"""A price table, from a tariff's PDF, a pasted text or a spreadsheet."""

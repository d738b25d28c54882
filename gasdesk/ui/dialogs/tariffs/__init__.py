"""The tariff editor, for a tariff that is typed, copied or read."""

"""A supplier's books: saving bills and corrections, payments, balances and the register."""

"""A home: a delivery point whose bills come from a seller. Pure, like billing.

Only facts are stored: the invoices as they are printed, and what a person has typed. `home.py` derives the rest from
them, which is the readings, the contract, the rates and the balance. So removing an invoice removes all that it gave.
"""

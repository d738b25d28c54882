"""A supplier's money: each customer's journal, and the bills and corrections that enter it. Pure, like billing.

Begin with `journal.py`. A new bill is `by_hand.py` or `month_run.py`, then `gate.py`. A mended fact is `marks.py`, then
`corrections.py` with `limit.py`, then the same gate.
"""

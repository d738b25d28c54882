"""The library. Requests and results have the keys of the command line's JSON, with Decimals and dates as such.

Every call takes `lang`, "en" or "pl", for its texts, and `home`, a data folder other than the user's.
"""

from gasdesk.api.bills import (
    bill,
    bill_pdf,
    check_invoice,
    classify,
    compare,
    read_invoice,
    read_tariff,
    schema,
    set_calorific_value,
    tariffs,
)
from gasdesk.api.books import (
    balances,
    close_month,
    correct_points,
    firm,
    import_payments,
    reading_sheet,
    register,
    reminders,
    requalify_points,
    run,
    verify_points,
    write_template,
)
from gasdesk.api.point import DeliveryPoint
from gasdesk.base.problems import Refused

__all__ = [
    "DeliveryPoint",
    "Refused",
    "balances",
    "bill",
    "bill_pdf",
    "check_invoice",
    "classify",
    "close_month",
    "compare",
    "correct_points",
    "firm",
    "import_payments",
    "read_invoice",
    "read_tariff",
    "reading_sheet",
    "register",
    "reminders",
    "requalify_points",
    "run",
    "schema",
    "set_calorific_value",
    "tariffs",
    "verify_points",
    "write_template",
]

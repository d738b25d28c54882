"""An offline calculator of Polish natural-gas bills.

The names in `__all__` are the whole public interface; docs/library.md describes them. They load on first use,
so that the command line starts quickly.
"""

from typing import TYPE_CHECKING

__version__ = "1.0.0"
__all__ = [
    "DeliveryPoint",
    "Refused",
    "__version__",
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

if TYPE_CHECKING:
    from gasdesk.api import (
        DeliveryPoint,
        Refused,
        balances,
        bill,
        bill_pdf,
        check_invoice,
        classify,
        close_month,
        compare,
        correct_points,
        firm,
        import_payments,
        read_invoice,
        read_tariff,
        reading_sheet,
        register,
        reminders,
        requalify_points,
        run,
        schema,
        set_calorific_value,
        tariffs,
        verify_points,
        write_template,
    )


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'gasdesk' has no attribute {name!r}")
    import gasdesk.api

    return getattr(gasdesk.api, name)

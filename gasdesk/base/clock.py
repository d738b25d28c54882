"""The one place that reads the calendar, so that any day can be tried with GASDESK_TODAY."""

import os
from datetime import date


def today() -> date:
    try:
        return date.fromisoformat(os.environ.get("GASDESK_TODAY", ""))
    except ValueError:
        return date.today()

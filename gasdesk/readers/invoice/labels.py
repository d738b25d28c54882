"""The words that invoices use, from resources/invoice-labels.toml."""

import re
import tomllib
from functools import cache

from gasdesk.base.paths import shipped


@cache
def _sections() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(shipped("resources", "invoice-labels.toml").read_text(encoding="utf-8"))


@cache
def pattern(name: str, section: str = "labels") -> re.Pattern[str]:
    """Return the pattern of one entry. It is to be matched against text without accents."""
    return re.compile("|".join(_sections()[section][name]), re.IGNORECASE)


def kinds_in(folded: str, section: str = "kinds") -> list[str]:
    """List the kinds of line that a text names, the likeliest first."""
    return [kind for kind in _sections()[section] if pattern(kind, section).search(folded)]


def area_codes() -> list[str]:
    """List the codes of the tariff areas."""
    return list(_sections()["areas"])


def area_named(folded: str) -> str | None:
    """Return the code of the tariff area that a text names."""
    return next((code for code in area_codes() if pattern(code, "areas").search(folded)), None)

"""The words that invoices use, from resources/invoice-labels.toml."""

import re
import tomllib
from functools import cache

from gasdesk.base.paths import shipped


@cache
def _section(name: str) -> dict[str, re.Pattern[str]]:
    data = tomllib.loads(shipped("resources", "invoice-labels.toml").read_text(encoding="utf-8"))
    return {key: re.compile("|".join(patterns), re.IGNORECASE) for key, patterns in data[name].items()}


def find(label: str, folded: str) -> re.Match[str] | None:
    return _section("labels")[label].search(folded)


def kinds_in(folded: str) -> list[str]:
    """The likeliest first."""
    return [kind for kind, pattern in _section("kinds").items() if pattern.search(folded)]


def area_codes() -> list[str]:
    return list(_section("areas"))


def area_named(folded: str) -> str | None:
    return next((code for code, pattern in _section("areas").items() if pattern.search(folded)), None)

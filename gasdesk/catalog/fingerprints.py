"""Short digests of the tariffs, from which it can be told what has changed, however the files came to change."""

import hashlib
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from gasdesk.catalog.model import Catalog, Tariff

ANY_OPERATOR = "distribution"
"""A contract may leave its operator unnamed, so an operator's tariff concerns every contract that has this key."""


class Fingerprint(NamedTuple):
    """One part of one tariff. If it comes or goes, bills from `since` on may differ."""

    named: str
    """The name or key by which a contract's terms use the tariff."""
    since: date
    digest: str


def fingerprints(catalog: Catalog) -> frozenset[Fingerprint]:
    """Return those of all the tariffs. Titles, sources and comments are left out, since they change no amount."""
    return frozenset(fingerprint for tariff in catalog.tariffs.values() for fingerprint in _of_tariff(tariff))


def _of_tariff(tariff: Tariff) -> Iterator[Fingerprint]:
    file = tariff.file
    named = ANY_OPERATOR if file.kind == "operator" else file.company
    groups = [list(vars(group).values()) for group in tariff.groups]
    parts = [(tariff.start, str((tariff.id, file.last, groups, tariff.rules, tariff.in_kwh, file.promotion)))]
    for rate in tariff.rates:
        whom = f"{rate.groups} {rate.operator_group} {rate.area}"
        parts.append((rate.start, f"{rate.file} {rate.component} {rate.value} {rate.end} {rate.basis} {whom}"))
    for since, text in parts:
        yield Fingerprint(named, since, _digest(text))
    # A contract that pins the tariff takes its rates on any day.
    yield Fingerprint(tariff.id, date.min, _digest(" ".join(f"{since} {text}" for since, text in parts)))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]

"""A price table read into a draft, and the draft written as a tariff file. Nothing is stored."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from gasdesk.base.files import write_bytes
from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import NOT_AMONG, Problem, Refused, excerpt, parsed, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg
from gasdesk.catalog.drafts import company_named
from gasdesk.catalog.loader import check
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.odd_figures import odd_figures
from gasdesk.catalog.own import as_toml
from gasdesk.catalog.printed_draft import Draft, draft_of, finished
from gasdesk.catalog.schema import OPERATOR_UNITS
from gasdesk.catalog.units import PRICE_UNITS
from gasdesk.readers.tariff.opening import Opened
from gasdesk.readers.tariff.reader import Answer, read_printed

COMPONENTS = ("price", "heating_price", "subscription", "trade_fee", *OPERATOR_UNITS)
"""Those that a column may hold."""
_UNSAID = {
    "company_name": ("seller", Msg("The text does not say whose tariff it is. Give the name with --seller.")),
    "from": ("from", Msg("The text does not give the tariff's first day. Give it with --from.")),
    "to": ("to", Msg("The text does not give the tariff's last day. Give it with --to.")),
}


class Told(NamedTuple):
    """What the user says, which comes before what the text says."""

    seller: str | None = None
    first: object = None
    last: object = None
    area: str | None = None
    columns: Mapping[str, object] = {}
    unit: str | None = None
    figures: str | None = None


def _answer(told: Told) -> Answer:
    unit = told.unit and told.unit.replace("zl", "zł")
    chosen = [("columns", key, COMPONENTS) for key in told.columns]
    for field, value, known in (*chosen, ("unit", unit, PRICE_UNITS), ("figures", told.figures, ("net", "gross"))):
        if value is not None and value not in known:
            raise refusal(field, NOT_AMONG(text=excerpt(value), known=list(known)))
    numbers = {key: excerpt(number).strip() for key, number in told.columns.items()}
    columns = {key: int(number) if number.isdecimal() else 0 for key, number in numbers.items()}
    return Answer(columns, unit, None if told.figures is None else told.figures == "gross")


def read_draft(opened: Opened, catalog: Catalog, told: Told) -> Draft:
    """Read the source, and lay what the user says over what the text says."""
    first = parsed("from", parse_date, told.first) if told.first else None
    last = parsed("to", parse_date, told.last) if told.last else None
    printed = read_printed(opened, catalog, _answer(told), first)
    rates = [
        rate._replace(area=rate.area or told.area.upper()) if told.area and rate.component in OPERATOR_UNITS else rate
        for rate in printed.rates
    ]
    name = told.seller or printed.company
    known = company_named(catalog, "operator" if rates[0].component in OPERATOR_UNITS else "tariff", name or "")
    printed = printed._replace(rates=rates, company=known.name if known else name)
    return draft_of(printed._replace(start=first or printed.start, last=last or printed.last), catalog)


def write_draft(draft: Draft, catalog: Catalog, path: Path, *, confirmed: bool) -> None:
    """Write a tariff file. `confirmed` is the user's word that its odd figures are right."""
    problems = [Problem(*problem, missing=True) for key, problem in _UNSAID.items() if key not in draft.data]
    if not confirmed and (odd := odd_figures(draft.data["rates"])):
        problems.append(Problem("confirm", Joined(*odd, Msg("If the figures are right, add --confirm."))))
    if problems:
        raise Refused(*problems)
    write_bytes(path, as_toml(given(check(finished(draft.data, catalog), catalog))))

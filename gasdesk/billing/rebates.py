"""Rebates for poor service. They carry no VAT."""

from datetime import date, timedelta

from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing.bill import Credit
from gasdesk.billing.request import Rebate, Request
from gasdesk.catalog.model import Seller, Tariff
from gasdesk.catalog.rates import OWN_SOURCE


def credits(request: Request, source: Seller | Tariff, last: Tariff) -> list[Credit]:
    found: list[Credit] = []
    problems: list[Problem] = []
    for index, rebate in enumerate(request.rebates):
        try:
            found.append(_credit(rebate, f"rebates[{index}]", source, last))
        except Refused as refused:
            problems += refused.problems
    if problems:
        raise Refused(*problems)
    return found


def _answer_dates(rebate: Rebate, field: str) -> tuple[date, date]:
    """The day that the time to answer runs from, and the day of the answer."""
    if not rebate.filed or not rebate.answered:
        raise refusal(field, Msg("Give the day the complaint was filed and the day it was answered."), missing=True)
    if min(rebate.answered, rebate.inspected or rebate.filed) < rebate.filed:
        raise refusal(field, Msg("The answer and the inspection cannot come before the complaint. Check the dates."))
    return rebate.inspected or rebate.filed, rebate.answered


def _credit(rebate: Rebate, field: str, source: Seller | Tariff, last: Tariff) -> Credit:
    """The amount is that of the tariff in force on the day of the failure, or else of the bill's last."""
    event, late_days, deadline = rebate.on, None, None
    if rebate.kind == "late_answer":
        since, event = _answer_dates(rebate, field)
        deadline = since + timedelta(last.rules.answer_days)
        late_days = max((event - deadline).days, 0)
    tariff = (source.timeline.on(event) if event and isinstance(source, Seller) else None) or last
    row = next((row for row in tariff.file.rebates if row.kind == rebate.kind), None)
    if rebate.amount is not None:
        rate, evidence, origin = rebate.amount, "own", None
    elif row:
        rate, evidence = row.amount, "own" if tariff.own else row.evidence
        origin = tariff.file.sources.get(row.source, row.source)
    elif rebate.kind == "quality" or not tariff.file.rebates:
        raise refusal(f"{field}.amount", Msg("The amount of this rebate is not known. Give it."), missing=True)
    else:
        raise refusal(f"{field}.kind", Msg("{tariff} has no such rebate. Remove it.", tariff=tariff.title))
    due_by = event + timedelta(tariff.rules.rebate_days) if event and rebate.kind != "quality" else None
    amount = rate if late_days is None else rate * late_days
    return Credit(rebate, rate, amount, evidence, origin or OWN_SOURCE, late_days, deadline, due_by)

"""All that a sent document says beyond its figures, taken down as it is saved. `sent_bill.py` lays it out.

A letter is stored as JSON, so each name here is part of the stored format. A new field needs a default.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache

from pydantic import TypeAdapter

from gasdesk.accounts import journal
from gasdesk.accounts.firm import Firm
from gasdesk.accounts.gate import Admitted, Posting
from gasdesk.accounts.instalments import Plan
from gasdesk.accounts.journal import Position
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import LANGUAGES, Joined, Msg, speaking, tr
from gasdesk.billing import explain
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line
from gasdesk.billing.notices import rate_notices
from gasdesk.billing.request import Reading, Request
from gasdesk.catalog.rates import Rate
from gasdesk.report.bill import tariff_titles
from gasdesk.report.statement import instalments_left


@dataclass(slots=True)
class Grounds:
    """What the tariffs and the law said of a bill's days, in one language. Those may be mended later."""

    tariff: str
    groups: str
    factor: str
    """Where the factor came from, unless it was typed."""
    operator_group: str
    sources: list[str]
    """One for each line."""
    caps: list[str]
    vat: str


@dataclass(slots=True)
class Part:
    """How one part of a bill was worked out. Its lines are the next so many of the document's."""

    readings: tuple[Reading, ...]
    dates_are: str
    metered: dict[date, Decimal]
    """The m³ used by each day on which its gas is divided by a reading."""
    factor: Decimal
    kwh: Decimal
    capacity: Decimal | None
    lines: list[tuple[str, Decimal | None]]
    """The component of each line's rate, and its m³."""
    vat_rows: list[tuple[Decimal, Decimal, Decimal]]
    grounds: dict[str, Grounds]
    """By language."""


@dataclass(slots=True)
class Rebate:
    kind: str
    amount: Decimal
    rate: Decimal
    late_days: int | None


@dataclass(slots=True)
class Instalments:
    """Those that a bill plans, and the forecast that they rest on."""

    left: list[tuple[date, Decimal]]
    """Each one's day, and what is to be paid of it once any overpayment is used up."""
    total: Decimal
    m3: Decimal
    until: date
    rates_estimated: bool


@dataclass(slots=True)
class Letter:
    firm_name: str
    firm_address: str
    firm_tax_id: str
    bank_account: str
    meter: str
    """The number of a meter whose readings give none."""
    address: str
    is_final: bool
    """The document's days end the customer's contract."""
    has_left: bool
    """All her days are billed, so an overpayment has no next bill to go to."""
    debts: list[tuple[date, Decimal]]
    """The balance that it states, by the days to pay."""
    reason: dict[str, str]
    """That of a correction, by language."""
    rebates: list[Rebate]
    parts: list[Part]
    contact: str = ""
    footer: str = ""
    formulas: bool = True
    """It prints each line's formula and source."""
    use: str = ""
    """What its use is called, as a key of `USE_NAMES`. Older letters go by whether any reading was an estimate."""
    instalments: Instalments | None = None
    in_advance: Decimal = ZERO
    """The part of its balance that has gone towards instalments which were planned before it."""
    due_with_instalments: Decimal = ZERO
    """What is to be paid by its day, if there are such instalments."""


@cache
def _json() -> "TypeAdapter[Letter]":
    return TypeAdapter(Letter)


def to_json(letter: Letter) -> str:
    return _json().dump_json(letter).decode()


def from_json(text: str) -> Letter:
    return _json().validate_json(text)


class LetterWriter:
    """Most bills of a run rest on the same few tariffs and rates, so their grounds are put into words only once."""

    def __init__(self) -> None:
        self._grounds: dict[object, dict[str, Grounds]] = {}

    def letter_for(self, firm: Firm, admitted: Admitted, posting: Posting) -> Letter:
        """Take down what one of the admitted documents is to say."""
        account, document, parts = admitted.after, posting.document, posting.proposal.due.parts
        details, tenancy = account.point.details, account.point.tenancies[document.tenant]
        position = account.position(document.tenant, document.issued)
        has_older_plan = bool(document.corrects and position.instalments)
        due_by_its_day = journal.total(debt for debt in position.debts if debt.pay_by <= document.pay_by)
        credits = [credit for part in parts for credit in part.credits]
        return Letter(
            firm_name=firm.name,
            firm_address=firm.address,
            firm_tax_id=firm.tax_id,
            bank_account=tenancy.who.account or firm.account,
            meter=details.meter,
            address=tenancy.who.postal_address or details.address,
            is_final=document.end == tenancy.end,
            has_left=tenancy.end <= max(document.end, account.billed_until or document.end),
            debts=[
                (debt.pay_by, debt.amount) for debt in journal.debts(account.journal(document.tenant), document.issued)
            ],
            reason=_in_each_language(posting.proposal.reason) if document.corrects else {},
            rebates=[Rebate(credit.rebate.kind, credit.amount, credit.rate, credit.late_days) for credit in credits],
            parts=[self._part(part) for part in parts],
            contact=firm.contact,
            footer=firm.footer,
            formulas=firm.formulas,
            use=_kind_of_use(document.contents.request),
            instalments=_instalments(admitted.plan, position),
            in_advance=position.in_advance if has_older_plan else ZERO,
            due_with_instalments=due_by_its_day if has_older_plan else ZERO,
        )

    def _part(self, bill: Bill) -> Part:
        return Part(
            readings=bill.request.readings,
            dates_are=bill.request.dates_are,
            metered=bill.consumption.metered,
            factor=bill.factor.value,
            kwh=bill.kwh,
            capacity=bill.request.capacity_kwh_h,
            lines=[(line.component, line.m3) for line in bill.lines],
            vat_rows=list(bill.totals.rows),
            grounds=self._grounds_of(bill),
        )

    def _grounds_of(self, bill: Bill) -> dict[str, Grounds]:
        request = bill.request
        spans = [(span.start, span.end, span.tariff, span.placement.group.name) for span in bill.spans]
        lines = [(line.kind, line.start, line.end, line.rates) for line in bill.lines]
        factor = bill.factor, request.calorific_area, request.calorimeter, request.gas
        all_they_depend_on = (*spans, *lines, factor, *(span.placement.operator_group for span in bill.spans))
        if all_they_depend_on not in self._grounds:
            by_language = {}
            for code in LANGUAGES:
                with speaking(code):
                    by_language[code] = _grounds(bill)
            self._grounds[all_they_depend_on] = by_language
        return self._grounds[all_they_depend_on]


def _kind_of_use(request: Request) -> str:
    """A bill that closes on real readings evens out any estimate before them."""
    closing_day = max((reading.date for reading in request.readings), default=None)
    closing = [reading for reading in request.readings if reading.date == closing_day]
    if request.forecast:
        return "forecast"
    return "estimated" if any(reading.source == "estimate" for reading in closing) else "actual"


def _instalments(plan: Plan, position: Position) -> Instalments | None:
    if plan.until is None:
        return None
    total = journal.total(plan.instalments)
    return Instalments(instalments_left(position), total, plan.m3, plan.until, plan.rates_estimated)


def _in_each_language(text: object) -> dict[str, str]:
    texts = {}
    for code in LANGUAGES:
        with speaking(code):
            texts[code] = str(text)
    return texts


def _grounds(bill: Bill) -> Grounds:
    was_typed = bill.factor.method in ("given", "estimate")
    operator_group = bill.spans[-1].placement.operator_group if bill.whole else None
    rates = [rate for line in bill.lines for rate in line.rates]
    return Grounds(
        tariff=str(tariff_titles(bill)),
        groups=str(explain.groups_of(bill.spans)),
        factor="" if was_typed else str(explain.factor_reason(bill.factor, bill.request, bill.law, None)),
        operator_group=operator_group if operator_group and operator_group != bill.group else "",
        sources=[_source(bill, line) for line in bill.lines],
        caps=[str(notice.text) for notice in rate_notices(rates) if notice.code == "cap"],
        vat=str(explain.vat_source(bill)),
    )


def _source(bill: Bill, line: Line) -> str:
    """In the seller's voice. An own tariff is cited by its name, and a clause only from the tariff that is billed."""
    tariff = next((span for span in bill.spans if line.start < span.end), bill.spans[-1]).tariff

    def source_of(rate: Rate) -> str:
        if rate.evidence not in ("own", "primary"):
            return str(explain.rate_source(rate))
        if rate.evidence == "primary":
            return str(rate.source)
        if not rate.file:
            return tr("the contract")
        return tr("the operator's tariff") if line.kind in DISTRIBUTION_KINDS else str(tariff.title)

    rate = Msg("Rate: {source}.", source="; ".join(dict.fromkeys(map(source_of, line.rates))))
    clause = str(explain.rule(bill, line)) if tariff.file.clauses and not tariff.base else ""
    return str(Joined(rate, Msg("Rule: {clause}.", clause=clause) if clause else ""))

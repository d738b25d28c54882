"""One user's data folder, with the tariffs and everything stored in it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from gasdesk.base import clock, jsontext
from gasdesk.base.days import Month
from gasdesk.base.files import MEGABYTE, private_folder, read_bytes, read_text, write_bytes
from gasdesk.base.parsing import parse_month, parse_number
from gasdesk.base.paths import default_home
from gasdesk.base.problems import NEEDED, Invalid, Problem, Refused, refusal
from gasdesk.base.validation import parse_name
from gasdesk.base.words import Msg
from gasdesk.billing.bill import Bill
from gasdesk.billing.classification import Classification, classify
from gasdesk.billing.conversion import from_mj, plausible
from gasdesk.billing.engine import Draft, draft_from
from gasdesk.billing.pricing import Gap
from gasdesk.billing.request import parse_request
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.own import OwnTariffs
from gasdesk.catalog.rates import Rate
from gasdesk.catalog.schema import LIMITS
from gasdesk.catalog.units import variable_rate
from gasdesk.report.document import Document
from gasdesk.report.letterhead import Letterhead, as_logo
from gasdesk.store.calorific import CalorificStore, CalorificValue, area_key
from gasdesk.store.database import Database
from gasdesk.store.file_names import LOGO, TARIFF_FOLDER
from gasdesk.store.settings import Settings

if TYPE_CHECKING:
    from gasdesk.comparison.ranking import Comparison
    from gasdesk.invoices.total_check import Check

LARGEST_LOGO = 20 * MEGABYTE


def read_request(path: Path) -> object:
    return jsontext.loads(read_text(path), "request")


class Desk:
    """Nothing is opened until it is needed, so a bill with a typed factor works whatever state the folder is in."""

    def __init__(self, home: Path | None = None) -> None:
        self.home = home or default_home()
        self.database = Database(self.home)
        self.calorific = CalorificStore(self.database)
        self.settings = Settings(self.home)
        self.own = OwnTariffs(self.home / TARIFF_FOLDER)

    def close(self) -> None:
        self.database.close()

    @property
    def catalog(self) -> Catalog:
        return self.own.catalog

    def values(self, area: str) -> Mapping[Month, Decimal]:
        try:
            return self.calorific.of_area(area)
        except Refused as refused:
            raise refusal("calorific_area", refused.problems[0].text) from None

    def draft(self, data: object) -> Draft:
        return draft_from(data, self.catalog, self.values)

    def bill(self, data: object) -> Bill:
        return self.draft(data).finished()

    def classify(self, data: object) -> Classification:
        return classify(parse_request(data), self.catalog, clock.today())

    def compare(self, data: object) -> "Comparison":
        from gasdesk.comparison.ranking import compare

        return compare(parse_request(data), self.catalog, self.values, clock.today())

    def check_invoice(self, bill: Bill) -> "Check":
        from gasdesk.invoices.total_check import check_invoice

        if bill.request.invoice is None:
            raise refusal("invoice.gross", Msg("Give the invoice's gross total."), missing=True)
        return check_invoice(bill, bill.request.invoice, self.catalog)

    def calorific_value(self, area: object, month: object, value: object, *, in_mj: bool = False) -> CalorificValue:
        def kwh_m3(typed: object) -> Decimal:
            found = parse_number(typed)
            return plausible(from_mj(found) if in_mj else found, self.catalog.law)

        found, problems = [], []
        for field, parse, typed in (
            ("area", parse_name, area),
            ("month", parse_month, month),
            ("kwh_m3", kwh_m3, value),
        ):
            try:
                if typed is None or not str(typed).strip():
                    problems.append(Problem(field, NEEDED, missing=True))
                else:
                    found.append(parse(typed))
            except Invalid as error:
                problems.append(Problem(field, error.text))
        if problems:
            raise Refused(*problems)
        return CalorificValue._make([area_key(str(found[0])), *found[1:]])

    def remember_rates(self, gaps: Sequence[Gap], typed: Mapping[str, object]) -> None:
        """Fill an operator's gaps with the figures of an invoice. `unit` is that of the variable rate."""
        rates, problems = [], []
        for gap in gaps:
            try:
                if gap.component not in typed:
                    raise Invalid(NEEDED)
                value = parse_number(typed[gap.component])
                if gap.component == "variable":
                    value = variable_rate(value, str(typed["unit"]))
                value = LIMITS[gap.component](value)
                rates.append(Rate(gap.component, value, start=gap.start, groups=gap.group or "*", area=gap.area))
            except Invalid as error:
                problems.append(Problem(gap.component, error.text))
        if problems or gaps[0].operator is None:
            raise Refused(*problems)
        self.own.remember(gaps[0].operator, rates)

    def letterhead(self) -> Letterhead:
        try:
            logo = as_logo(read_bytes(self.home / LOGO), LOGO) if (self.home / LOGO).exists() else b""
        except (Refused, OSError):
            logo = b""  # a damaged logo is no reason to refuse a printout
        return Letterhead(self.settings.get("supplier_name", ""), self.settings.get("supplier_address", ""), logo)

    def set_letterhead(self, name: str, address: str, logo: Path | None, *, keep_logo: bool) -> None:
        if logo:
            picture = as_logo(read_bytes(logo, LARGEST_LOGO), str(logo))
            write_bytes(private_folder(self.home) / LOGO, picture, private=True)
        self.settings.update(supplier_name=name, supplier_address=address)
        if not logo and not keep_logo:
            (self.home / LOGO).unlink(missing_ok=True)

    def pdf(self, document: Document) -> bytes:
        from gasdesk.report.pdf import as_pdf

        return as_pdf(document, self.letterhead())

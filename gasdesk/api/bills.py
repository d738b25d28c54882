"""Single bills, invoices, comparisons and tariffs."""

import os
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path

from gasdesk.api.opening import Home, opened
from gasdesk.base.files import keep_input
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.points.qualification import classification_answer
from gasdesk.readers.invoice.reader import source_of_file, source_of_text
from gasdesk.readers.tariff.opening import open_file, open_text
from gasdesk.report.account import answer_data
from gasdesk.report.bill import bill_data, bill_document
from gasdesk.report.comparison import comparison_data
from gasdesk.report.invoice import invoice_data
from gasdesk.report.printed_tariff import draft_data
from gasdesk.report.tariff import listed, tariff_data
from gasdesk.report.total_check import check_data
from gasdesk.services.accounts.marking import counting_marks
from gasdesk.services.bills import find_group, make_bill
from gasdesk.services.calorific import calorific_value
from gasdesk.services.comparing import compare_sellers
from gasdesk.services.household.questions import home_named
from gasdesk.services.invoice_checks import check_total
from gasdesk.services.invoice_files import Wishes, take_invoice
from gasdesk.services.printing import pdf_of
from gasdesk.services.schemas import json_schema
from gasdesk.services.tariff_reading import Told, read_draft, write_draft


def bill(request: JsonMapping, *, lang: str = "en", home: Home = None) -> JsonObject:
    """One bill."""
    with opened(home, lang) as workspace:
        return bill_data(make_bill(workspace, request))


def bill_pdf(request: JsonMapping, *, lang: str = "en", home: Home = None) -> bytes:
    """One bill as an A4 PDF."""
    with opened(home, lang) as workspace:
        return pdf_of(workspace, bill_document(make_bill(workspace, request)))


def classify(request: JsonMapping, *, lang: str = "en", home: Home = None) -> JsonObject:
    """The group and the yearly use, the last reading being the qualifying one."""
    with opened(home, lang) as workspace:
        return answer_data(classification_answer(find_group(workspace, request), workspace.catalog.law))


def compare(request: JsonMapping, *, point: str | None = None, lang: str = "en", home: Home = None) -> JsonObject:
    """A year at every seller, or with readings their period. A stored `point` gives what the request does not."""
    with opened(home, lang) as workspace:
        return comparison_data(compare_sellers(workspace, request, home_named(workspace, point) if point else None))


def check_invoice(request: JsonMapping, *, lang: str = "en", home: Home = None) -> JsonObject:
    """The request's `invoice` beside our bill, with the causes that reproduce it."""
    with opened(home, lang) as workspace:
        return check_data(check_total(workspace, request))


def read_invoice(
    file: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    password: str | None = None,
    learn: bool = False,
    contract: bool = False,
    keep: bool = False,
    point: str | None = None,
    lang: str = "en",
    home: Home = None,
) -> JsonObject:
    """An invoice, from a PDF or a text `file` or from its `text`, checked line by line.

    With `keep` it joins its home, or the `point` of that name.
    """
    with opened(home, lang) as workspace:
        source = source_of_text(text or "") if file is None else source_of_file(Path(file), password)
        taken = take_invoice(workspace, source, Wishes(learn, contract, keep, point))
        return invoice_data(taken.audit, taken.request, taken.own_use) | {
            "learned": taken.learned,
            "point": taken.point,
        }


def read_tariff(
    file: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    out: str | os.PathLike[str] | None = None,
    seller: str | None = None,
    first: date | str | None = None,
    last: date | str | None = None,
    area: str | None = None,
    columns: Mapping[str, int] | None = None,
    unit: str | None = None,
    figures: str | None = None,
    password: str | None = None,
    confirm: bool = False,
    lang: str = "en",
    home: Home = None,
) -> JsonObject:
    """The rates of a price table, from a PDF, a text or a spreadsheet. `out` is a tariff file to write."""
    with opened(home, lang) as workspace:
        source = open_text(text or "") if file is None else open_file(Path(file), password)
        draft = read_draft(source, workspace.catalog, Told(seller, first, last, area, columns or {}, unit, figures))
        if file and out:
            keep_input(Path(file), Path(out))
        if out:
            write_draft(draft, workspace.catalog, Path(out), confirmed=confirm)
        return draft_data(draft)


def tariffs(*, lang: str = "en", home: Home = None) -> list[JsonObject]:
    """Every tariff, with its groups and rates."""
    with opened(home, lang) as workspace:
        return [tariff_data(tariff, full=True) for tariff in listed(workspace.catalog)]


def schema(kind: str) -> JsonObject:
    """The JSON Schema of a "request" or of a "tariff" file."""
    return json_schema(kind)


def set_calorific_value(
    area: str, month: str, kwh_m3: Decimal | str, *, lang: str = "en", home: Home = None
) -> JsonObject:
    """Store one month's value, `month` being like "2026-01". Gives how many saved bills that has `marked` as stale."""
    with opened(home, lang) as workspace, counting_marks(workspace) as marked:
        workspace.calorific.put([calorific_value(workspace, area, month, kwh_m3)])
    return marked

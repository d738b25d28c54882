"""What a page or a dialog may ask the window to do, without knowing who does it."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from gasdesk.base.jsontext import JsonMapping

if TYPE_CHECKING:  # these load pydantic, which the window need not wait for
    from gasdesk.billing.conversion import MissingMonths
    from gasdesk.billing.request import Reading, Request
    from gasdesk.catalog.model import Tariff
    from gasdesk.readers.tables.cells import Sheet
    from gasdesk.readers.tables.reader import Table
    from gasdesk.readers.tariff.opening import Opened

Sheets = Callable[[], Sequence["Sheet"]]
Printed = Callable[[list[int]], object]
"""It is given the places of the documents that were printed whole, or saved."""


class OpenBill(NamedTuple):
    request: JsonMapping


class EditBill(NamedTuple):
    """A stored point's new bill, or the correction of the one with that number."""

    point: int
    request: "Request"
    corrects: int | None = None


class ReadInvoices(NamedTuple):
    """Without files, the user chooses them."""

    paths: Sequence[Path] = ()


class TypeInvoice(NamedTuple):
    """From paper."""


class OpenInvoice(NamedTuple):
    """The chosen home's invoice with that first day."""

    start: date


class DescribeHome(NamedTuple):
    """Without a key, a new one."""

    key: int | None = None


class ShowPdf(NamedTuple):
    title: str
    pdf: bytes
    lengths: Sequence[int] = ()
    """The pages of each document, if it holds several."""
    printed: Printed | None = None


class ShowSavedBill(NamedTuple):
    point: int
    number: int


class ShowAccount(NamedTuple):
    point: int
    tenant: int


class SetCycles(NamedTuple):
    pass


class AddCalorificValues(NamedTuple):
    missing: "MissingMonths"


class EditTariff(NamedTuple):
    """Without a tariff, a new one."""

    tariff: "Tariff | None" = None


class CopyTariff(NamedTuple):
    tariff: "Tariff"


class ReadTariff(NamedTuple):
    opened: "Opened"


class AddOffer(NamedTuple):
    pass


class ImportTable(NamedTuple):
    kind: str
    sheets: Sheets
    target: str
    """The area or the point of rows that name none."""
    name: str = ""
    """Of its file."""


class ChooseBatchColumns(NamedTuple):
    sheets: Sheets
    take: Callable[["Table"], object]


class EditFirm(NamedTuple):
    pass


class ShowPoint(NamedTuple):
    point: int


class EditReading(NamedTuple):
    """One of the point's readings, or a new one that starts from `values`."""

    point: int
    reading: "Reading | None"
    values: JsonMapping
    done: Callable[[], object]


class ReplaceMeter(NamedTuple):
    point: int
    done: Callable[[], object]


class CorrectBills(NamedTuple):
    """The stale bills of those points, or of all."""

    points: Sequence[int] | None = None


class Requalify(NamedTuple):
    pass


class ShowGuide(NamedTuple):
    pass


class BackUp(NamedTuple):
    pass


class Restore(NamedTuple):
    pass


PageErrand = (
    OpenBill | ReadInvoices | OpenInvoice | TypeInvoice | ShowSavedBill | ShowPoint | ShowAccount | AddCalorificValues
)
DialogErrand = (
    EditTariff
    | CopyTariff
    | ReadTariff
    | AddOffer
    | DescribeHome
    | ImportTable
    | ChooseBatchColumns
    | EditFirm
    | EditReading
    | ReplaceMeter
    | CorrectBills
    | Requalify
    | SetCycles
    | EditBill
    | BackUp
    | Restore
    | ShowPdf
    | ShowGuide
)
Errand = PageErrand | DialogErrand

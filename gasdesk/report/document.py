"""A printable page as plain, finished text. No renderer reads markup, so users' text stays text.

Databases 2 to 4 stored their bills in this form, so `from_data` must go on reading those keys.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import show
from gasdesk.report.charts import Chart


@dataclass
class Facts:
    """Labelled values, side by side."""

    pairs: list[tuple[str, str]]
    title: str = ""


@dataclass
class Row:
    cells: list[str]
    note: str = ""
    strong: bool = False


@dataclass
class Table:
    headers: list[str]
    aligns: str
    """`l` or `r` for each column."""
    rows: list[Row]
    title: str = ""
    boxes: int = 0
    """So many last columns are blank, to be written in by hand."""


@dataclass
class Total:
    label: str
    value: str
    note: str = ""
    warning: bool = False


@dataclass
class Notes:
    items: list[str]
    title: str = ""
    tone: str = "plain"
    """`plain`, `small` or `warning`."""


@dataclass
class Figure:
    chart: Chart
    title: str = ""


@dataclass
class Slip:
    """The one amount to pay, with all that a transfer needs."""

    total: Total
    pairs: list[tuple[str, str]]
    code: str = ""
    """The text of its QR code."""
    title: str = ""


@dataclass
class Code:
    """One of several payments: its day, its amount, and the text of its QR code."""

    label: str
    value: str
    code: str = ""


@dataclass
class Codes:
    """Payments side by side, below what they share."""

    items: list[Code]
    note: str
    title: str = ""


@dataclass
class Envelope:
    """The head of a document that is posted. It keeps the sender as they were on its day."""

    sender: list[str]
    recipient: list[str]
    pairs: list[tuple[str, str]]


Block = Facts | Table | Total | Notes | Figure | Slip | Codes


@dataclass
class Document:
    title: str
    subtitle: str = ""
    blocks: list[Block] = field(default_factory=list)
    envelope: Envelope | None = None


def row(*cells: object, note: object = "", strong: bool = False) -> Row:
    return Row(list(map(show, cells)), show(note), strong)


def facts(*pairs: tuple[object, object], title: str = "") -> Facts:
    """A fact that is not known is left out."""
    shown = [(show(label), show(value)) for label, value in pairs]
    return Facts([(label, value) for label, value in shown if value], title)


def notes(items: Iterable[object], title: str = "", tone: str = "plain") -> list[Block]:
    """One block, or none when there is nothing to say."""
    texts = list(dict.fromkeys(filter(None, map(show, items))))
    return [Notes(texts, title, tone)] if texts else []


_STORED: dict[str, type[Block]] = {"facts": Facts, "table": Table, "total": Total, "notes": Notes, "slip": Slip}


def _fields(stored: JsonObject) -> JsonObject:
    data = {key: value for key, value in stored.items() if key != "block"}
    if "rows" in data:
        data["rows"] = [Row(**values) for values in data["rows"]]
    if "pairs" in data:
        data["pairs"] = [tuple(pair) for pair in data["pairs"]]
    if "total" in data:
        data["total"] = Total(**data["total"])
    return data


def from_data(data: JsonObject) -> Document:
    blocks = [_STORED[stored["block"]](**_fields(stored)) for stored in data["blocks"]]
    envelope = Envelope(**_fields(data["envelope"])) if "envelope" in data else None
    return Document(data["title"], data["subtitle"], blocks, envelope)

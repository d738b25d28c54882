"""A printable page as plain, finished text. No renderer reads markup, so users' text stays text.

A saved bill stores this form, so a key here is part of the stored format.
"""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field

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


Block = Facts | Table | Total | Notes | Figure


@dataclass
class Document:
    title: str
    subtitle: str = ""
    blocks: list[Block] = field(default_factory=list)


def row(*cells: object, note: object = "", strong: bool = False) -> Row:
    return Row([show(cell) for cell in cells], show(note), strong)


def facts(*pairs: tuple[object, object], title: str = "") -> Facts:
    """A fact that is not known is left out."""
    return Facts([(show(label), show(value)) for label, value in pairs if show(value)], title)


def notes(items: Iterable[object], title: str = "", tone: str = "plain") -> list[Block]:
    """One block, or none when there is nothing to say."""
    texts = list(dict.fromkeys(filter(None, map(show, items))))
    return [Notes(texts, title, tone)] if texts else []


_STORED: dict[str, type[Block]] = {"facts": Facts, "table": Table, "total": Total, "notes": Notes}


def to_data(document: Document) -> JsonObject:
    blocks = [{"block": type(block).__name__.lower(), **asdict(block)} for block in document.blocks]
    return {"title": document.title, "subtitle": document.subtitle, "blocks": blocks}


def from_data(data: JsonObject) -> Document:
    blocks = []
    for stored in map(dict, data["blocks"]):
        if "rows" in stored:
            stored["rows"] = [Row(**values) for values in stored["rows"]]
        if "pairs" in stored:
            stored["pairs"] = [tuple(pair) for pair in stored["pairs"]]
        blocks.append(_STORED[stored.pop("block")](**stored))
    return Document(data["title"], data["subtitle"], blocks)

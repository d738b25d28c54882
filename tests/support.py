"""Requests and helpers that many tests share."""

from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader

import gasdesk

ROOT = Path(__file__).parent.parent
DATA = Path(__file__).parent / "data"


def readings(*pairs, **more):
    return [{"date": day, "m3": m3, **more} for day, m3 in pairs]


INVOICE = {
    "seller": "pgnig",
    "group": "W-3.6",
    "factor": "11.450",
    "readings": readings(("2024-12-31", 10213), ("2025-02-25", 11018)),
    "distribution": {"operator": "psg", "area": "PO"},
}
"""A real invoice: 2208.85 + 12.80 + 7.06 + 498.32 + 101.66 net, and 3479.29 gross."""

NIDA = {"seller": "nida-media", "factor": "11.312", "readings": readings(("2026-03-01", 1000), ("2026-05-01", 1300))}
"""3394 kWh: 644.86 + 30.00 net, and 830.08 gross."""

BATCH = [
    ["point", "seller", "from", "to", "start_m3", "end_m3", "annual_m3", "factor", "area"],
    ["Źródlana 4/2", "pgnig", "2026-01-20", "2026-03-20", "10480", "11213", "2200", "11.312", "WA"],
    ["Słoneczna 18", "nida-media", "2026-03-01", "2026-05-01", "412", "431", "120", "11.290", ""],
    ['=Piekarnia "Kłos"', "nida-media", "2026-02-11", "2026-04-13", "25007", "26390", "7400", "11.405", "TA"],
    ["Żwirowa 1", "pgnig", "2026-04-02", "2026-06-03", "5120", "4980", "900", "11.350", ""],
]
BATCH_GROSS = ["2627.37", "87.15", "4733.04", ""]


def as_csv(rows, delimiter=",", ending="\n"):
    def cell(text):
        return '"' + text.replace('"', '""') + '"' if set(text) & {'"', delimiter, "\n"} else text

    return "".join(delimiter.join(map(cell, row)) + ending for row in rows)


def nets(result, kind):
    return [str(line["net"]) for line in result["lines"] if line["kind"] == kind]


def codes(result):
    return {notice["code"] for notice in result["notices"]}


def refused(call, *arguments, **options):
    """The refusal's texts by field."""
    with pytest.raises(gasdesk.Refused) as caught:
        call(*arguments, **options)
    return {error["field"]: plain(error["text"]) for error in caught.value.errors}


def plain(text):
    return " ".join(str(text).split())


def pdf_pages(data):
    return [plain(page.extract_text()) for page in PdfReader(BytesIO(data)).pages]

"""Statements that are tables without a header, whose columns are known by their places."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import date, datetime

from gasdesk.base.parsing import parse_number
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.readers.bank.details import rejoined
from gasdesk.readers.bank.dialects import Headless
from gasdesk.readers.bank.statements import MOST_TRANSFERS, Balance, Movement, Statement, decoded, too_many_transfers


def read(dialect: Headless, data: bytes, name: str) -> list[Statement]:
    """Read the file as one statement. A row that does not fit refuses it."""
    text = decoded(data).lstrip().rstrip("\x1a")
    if text.count("\n") > MOST_TRANSFERS:
        raise too_many_transfers(name)
    delimiter = re.findall("[,;]", text[:40])[0]
    rows = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
    statement, currency = Statement(dialect.bank, dialect.bank, "", []), "PLN"
    try:
        if dialect.summary:
            summary = _cells(next(rows), dialect.summary)
            opening, closing = (Balance(date.min, parse_number(summary[end])) for end in ("opening", "closing"))
            statement = statement._replace(account=summary["account"], opening=opening, closing=closing)
            currency = summary["currency"]
        statement.movements.extend(_movement(dialect, row)._replace(currency=currency) for row in rows if any(row))
    except (csv.Error, IndexError, ValueError):
        cause = Msg("Row {row} of {path} does not fit the layout {bank}. Download the statement again.")
        raise refusal("file", cause(row=str(rows.line_num), path=name, bank=dialect.bank)) from None
    return [statement]


def _cells(row: Sequence[str], places: dict[str, int]) -> dict[str, str]:
    """Elixir puts a bar between a text's lines."""
    return {key: rejoined(row[place].split("|")) for key, place in places.items()}


def _movement(dialect: Headless, row: Sequence[str]) -> Movement:
    cells = _cells(row, dialect.columns)
    day = datetime.strptime(cells.pop("date"), dialect.date_format).date()
    amount = parse_number(cells.pop("amount"))
    if dialect.in_grosze:
        amount = amount.scaleb(-2)
    if dialect.outgoing and not re.match(dialect.start, ",".join(row)):
        raise ValueError(row[0])
    return Movement(day, -amount if row[0] in dialect.outgoing else amount, **cells)

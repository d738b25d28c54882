"""The transfers that wait for a person."""

from argparse import Namespace
from collections.abc import Sequence
from decimal import Decimal

from gasdesk.accounts.matching import Match, Share
from gasdesk.base.field_types import parse_money
from gasdesk.base.files import write_bytes
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import parsed
from gasdesk.base.words import Joined, Msg, tr
from gasdesk.cli.common import say
from gasdesk.readers.tables.writer import write_table
from gasdesk.report.books import sheet
from gasdesk.report.document import Document, Table, notes, row
from gasdesk.services.accounts.transfers import Transfers, with_the_rest
from gasdesk.services.printing import pdf_of
from gasdesk.services.workspace import Workspace
from gasdesk.store.points import PointStore
from gasdesk.store.transfers import Stored

_TABLE_KEYS = ("id", "date", "amount", "payer", "title", "text")


def _shares_data(shares: Sequence[Share]) -> list[JsonObject]:
    return [{"point": payer.point, "customer": payer.customer, "amount": amount} for payer, amount, _ in shares]


def _waiting_data(stored: Stored, match: Match) -> JsonObject:
    transfer = stored.transfer
    return {
        "id": stored.id,
        "date": transfer.day,
        "amount": transfer.amount,
        "title": transfer.title,
        "payer": transfer.payer,
        "text": str(Joined(match.perhaps, match.text)),
        "suggested": _shares_data(match.shares),
    }


def waiting(workspace: Workspace, options: Namespace) -> None:
    """List them, each with why it waits."""
    transfers = Transfers(workspace)
    records = [_waiting_data(stored, transfers.suggestion(stored)) for stored in transfers.store.unbooked()]
    rows = [
        row(str(record["id"]), record["date"], record["amount"], record["payer"], record["title"], note=record["text"])
        for record in records
    ]
    table = Table(["ID", tr("Date"), tr("Amount, zł"), tr("Sender"), tr("Transfer title")], "rlrll", rows)
    document = Document(tr("Waiting payments"), "", [table] if rows else notes([tr("No payment is waiting.")]))
    if options.out:
        write_table(options.out, *sheet(_TABLE_KEYS, records))
    if options.pdf:
        write_bytes(options.pdf, pdf_of(workspace, document))
    say(options, records, document)


def _point_and_amount(workspace: Workspace, text: str) -> tuple[str, Decimal | None]:
    """A point's own name may hold the sign of equality."""
    if "=" not in text or PointStore(workspace.database).id_of(text):
        return text, None
    point, _, amount = text.rpartition("=")
    return point, parsed("amount", parse_money, amount)


def assign(workspace: Workspace, options: Namespace) -> None:
    """Book a transfer to one point, or divide it among several."""
    transfers = Transfers(workspace)
    stored = transfers.with_id(options.id)
    points, amounts = zip(*(_point_and_amount(workspace, text) for text in options.points), strict=True)
    shares = [
        transfers.share_for(stored.transfer, transfers.payer_at(stored.transfer, point, options.customer), amount)
        for point, amount in zip(points, with_the_rest(stored.transfer.amount, amounts), strict=True)
    ]
    transfers.assign([(stored, shares)])
    booked = [Msg("{amount:zl} is booked to {name}.", amount=share.amount, name=share.payer.name) for share in shares]
    say(options, {"id": stored.id, "booked": _shares_data(shares)}, str(Joined(*booked, by="\n")))


def aside(workspace: Workspace, options: Namespace) -> None:
    """Say that a transfer is no customer's payment."""
    transfers = Transfers(workspace)
    stored = transfers.with_id(options.id)
    transfers.release([stored], set_aside=True)
    say(options, {"id": stored.id, "set_aside": True}, tr("Payments set aside: {count}.", count=1))

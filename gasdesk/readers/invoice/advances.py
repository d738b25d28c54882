"""An invoice whose total is what is left after its advances, as the law on VAT has a final invoice print it."""

from decimal import Decimal

from gasdesk.readers.invoice.charges import Charge
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.proof import Proof, sum_of, with_vat
from gasdesk.readers.invoice.totals import Total


def before_advances(proof: Proof, document: Document) -> Proof:
    """Return the period's own charges and total, with the advances as deducted from that."""
    left = None if document.is_forecast or proof.prices_are == "gross" else proof.total
    if left is None or left.net_value is None or left.gross_value is None:
        return proof
    advances = list(filter(_is_an_advance, proof.charges))
    own = [charge for charge in proof.charges if charge not in advances]
    if advances and own and proof.adds_up:
        deducted = -with_vat([charge for charge in advances if charge.amount < 0])
        net, gross = sum_of(own), left.gross_value - with_vat(advances)
        return _deducting(proof, own, deducted, Total(Marked(net), Marked(gross - net), Marked(gross)))
    is_less_than_its_lines = not proof.adds_up and left.net_value < sum_of(own)
    is_what_is_left = proof.to_pay.agrees and proof.to_pay.deducted is None
    if is_less_than_its_lines and is_what_is_left and any(row.has("earlier_advance") for row in document.rows):
        # Nothing then proves the period's total, so the user is asked for it.
        return _deducting(proof, own, with_vat(own) - left.gross_value, total=None)
    return proof


def _is_an_advance(charge: Charge) -> bool:
    """Like "Prognoza - paliwo gazowe -6500 kWh". One above zero is for the next period."""
    return bool(charge.row.has("advance"))


def _deducting(proof: Proof, own: list[Charge], deducted: Decimal, total: Total | None) -> Proof:
    to_pay = proof.to_pay._replace(deducted=Marked(deducted)) if deducted else proof.to_pay
    return proof._replace(charges=own, total=total, to_pay=to_pay)

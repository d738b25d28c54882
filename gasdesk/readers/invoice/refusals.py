"""Documents that cannot be read as an invoice for gas, each with what to do instead."""

from collections.abc import Sequence

from gasdesk.base.words import Msg
from gasdesk.readers.invoice.charges import Charge
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.parties import covers_several_points

MOST_LINES = 200


def why_not(document: Document, charges: Sequence[Charge]) -> Msg | None:
    """Say why the document is refused, or return None if it is not. The message lacks its `path`."""

    def says(label: str) -> bool:
        return any(row.has(label) for row in document.rows)

    kinds = {charge.kind for charge in charges if charge.product} - {"other"}
    if says("electricity") and "fuel" not in kinds:
        return Msg("{path} is an invoice for electricity. gasdesk checks invoices for gas.")
    if document.is_titled("correction"):
        return Msg(
            "{path} is a correction, which gasdesk cannot read. Type five values from it instead: the dates, the "
            "readings and the total as they stand after the correction."
        )
    if not kinds and says("tariff"):
        return Msg("{path} is a tariff, not an invoice. Add its rates on the Tariffs page.")
    if not says("gas"):
        return Msg("{path} is not an invoice for gas, as far as its text shows. Check that it is the right file.")
    if "fuel" not in kinds and any(map(_is_by_the_m3, charges)):
        return Msg("{path} prices gas by the m³. gasdesk checks invoices in kWh, which tariffs have used since 2014.")
    if not kinds:
        return Msg(
            "No table of charges was found in {path}. If it is an invoice, check that it has all its pages, "
            "or type five values from it."
        )
    if covers_several_points(document):
        return Msg("{path} covers several delivery points. Paste one point's part, or type five values from it.")
    if len(charges) > MOST_LINES:
        return Msg("{path} has more than {lines} lines of charges. Keep one period's.", lines=MOST_LINES)
    return None


def _is_by_the_m3(charge: Charge) -> bool:
    return bool(charge.product and charge.product.quantity.unit == "m3" and charge.row.kinds)

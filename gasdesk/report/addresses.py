"""The lines that say who sends a document, and to whom it is posted."""

import re


def sender_lines(name: str, address: str, tax_id: str, contact: str) -> list[str]:
    """The name comes first."""
    return [name, address, f"NIP {tax_id}" if tax_id else "", contact]


def recipient_lines(name: str, address: str) -> list[str]:
    """The postcode starts a line."""
    parts = re.split(r"(?<!\S)(?=\d\d-\d{3}\b)|,(?=\d\d-\d{3}\b)", address)
    return [line for line in (name, *(part.strip(" ,") for part in parts)) if line]

"""Printing a document, under the supplier's letterhead."""

from collections.abc import Iterable
from typing import BinaryIO

from gasdesk.base.problems import Refused
from gasdesk.report.document import Document
from gasdesk.report.letterhead import Letterhead, as_logo
from gasdesk.services.firm import firm_for_previews
from gasdesk.services.workspace import Workspace
from gasdesk.store.firm import FirmStore


def stored_letterhead(workspace: Workspace) -> Letterhead:
    try:
        stored = FirmStore(workspace.database).logo()
        logo = as_logo(stored, "logo") if stored else b""
    except (Refused, OSError):
        logo = b""  # a damaged logo is no reason to refuse a printout
    firm = firm_for_previews(workspace)
    return Letterhead(firm.name, ", ".join(filter(None, [firm.address, firm.tax_id and f"NIP {firm.tax_id}"])), logo)


def pdf_of(workspace: Workspace, document: Document) -> bytes:
    from gasdesk.report.pdf import as_pdf

    return as_pdf(document, stored_letterhead(workspace))


def write_pdf(workspace: Workspace, target: BinaryIO, title: str, documents: Iterable[Document]) -> list[int]:
    """Each document starts a page. Return how many pages each takes."""
    from gasdesk.report.pdf import Pdf

    pdf = Pdf(target, title, stored_letterhead(workspace))
    lengths = [pdf.add(document) for document in documents]
    pdf.save()
    return lengths


def plain_pdf(document: Document) -> bytes:
    """Without the letterhead, for what a customer sends."""
    from gasdesk.report.pdf import as_pdf

    return as_pdf(document)

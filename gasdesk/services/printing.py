"""Printing a document, under the supplier's letterhead."""

from pathlib import Path

from gasdesk.base.files import MEGABYTE, private_folder, read_bytes, write_bytes
from gasdesk.base.problems import Refused
from gasdesk.report.document import Document
from gasdesk.report.letterhead import Letterhead, as_logo
from gasdesk.services.workspace import Workspace
from gasdesk.store.file_names import LOGO

LARGEST_LOGO = 20 * MEGABYTE


def stored_letterhead(workspace: Workspace) -> Letterhead:
    try:
        logo = as_logo(read_bytes(workspace.home / LOGO), LOGO) if (workspace.home / LOGO).exists() else b""
    except (Refused, OSError):
        logo = b""  # a damaged logo is no reason to refuse a printout
    return Letterhead(workspace.settings.get("supplier_name", ""), workspace.settings.get("supplier_address", ""), logo)


def set_letterhead(workspace: Workspace, name: str, address: str, logo: Path | None, *, keep_logo: bool) -> None:
    if logo:
        picture = as_logo(read_bytes(logo, LARGEST_LOGO), str(logo))
        write_bytes(private_folder(workspace.home) / LOGO, picture, private=True)
    workspace.settings.update(supplier_name=name, supplier_address=address)
    if not logo and not keep_logo:
        (workspace.home / LOGO).unlink(missing_ok=True)


def pdf_of(workspace: Workspace, document: Document) -> bytes:
    from gasdesk.report.pdf import as_pdf

    return as_pdf(document, stored_letterhead(workspace))


def plain_pdf(document: Document) -> bytes:
    """Without the letterhead, for what a customer sends."""
    from gasdesk.report.pdf import as_pdf

    return as_pdf(document)

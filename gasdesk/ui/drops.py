"""What a file dropped on the window is, by its name, the page in view, or its headers."""

from pathlib import Path

from PySide6.QtCore import QMimeData

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.ui.shell import PageName, Side

_INVOICE_ENDINGS = (".pdf", ".jpg", ".jpeg", ".png", ".heic", ".tif", ".tiff")
_PAGES: dict[str, PageName] = {
    "calorific": "calorific",
    "readings": "points",
    "points": "points",
    "payments": "run",
    "numbers": "register",
    "batch": "batch",
}


def files_in(dragged: QMimeData) -> list[Path]:
    """List the files on this computer that are being dragged."""
    return [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]


def is_an_attachment(dragged: QMimeData) -> bool:
    """Outlook drags a description of a file that is not on the disk."""
    return any("FileGroupDescriptor" in name for name in dragged.formats())


def table_kind(path: Path) -> str | None:
    """The readers load only now, since the window need not wait for them."""
    from gasdesk.readers.tables import recognition

    return recognition.table_kind(path)


def _is_calculation(path: Path) -> bool:
    from gasdesk.services.calculation import Calculation, read_request

    data = read_request(path)
    return isinstance(data, dict) and any(key in Calculation.model_fields for key in data)


def are_invoices(paths: list[Path], shown: PageName) -> bool:
    """A text file is one on the household's pages, unless it is a table that we know. On Tariffs, a PDF is not."""

    def is_invoice(path: Path) -> bool:
        if path.suffix.lower() != ".txt":
            return path.suffix.lower() in _INVOICE_ENDINGS
        return len(paths) > 1 or shown == "check" or (shown in ("bill", "compare", "home") and table_kind(path) is None)

    return any(map(is_invoice, paths)) and not (shown == "tariffs" and len(paths) == 1)


def page_for(paths: list[Path], shown: PageName, side: Side) -> PageName:
    if len(paths) != 1:
        raise refusal("file", Msg("Drop one file at a time, or several invoices."))
    path = paths[0]
    if path.suffix.lower() == ".toml":
        return "tariffs"
    if path.suffix.lower() == ".json" and _is_calculation(path):
        return "bill"
    if shown in (*_PAGES.values(), "tariffs", "home"):
        return shown
    if (kind := table_kind(path)) is None:
        text = Msg("The columns of {path} are not recognised. Drop it on the page that it is for.", path=str(path))
        raise refusal("file", text)
    return "home" if kind == "readings" and side == "home" else _PAGES[kind]

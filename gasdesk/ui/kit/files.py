"""Choosing a file or a folder."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from gasdesk.base.words import Msg, Text, tr

FILTERS: dict[str, list[tuple[Text, str]]] = {
    "calculation": [(Msg("Calculations"), "*.json")],
    "bill": [(Msg("Calculations and invoices"), "*.json *.pdf")],
    "invoice": [(Msg("Invoices"), "*.pdf *.txt")],
    "pdf": [("PDF", "*.pdf")],
    "tariff": [(Msg("Tariff files"), "*.toml")],
    "prices": [(Msg("Tariffs and price tables"), "*.toml *.pdf *.txt *.csv *.tsv *.xlsx *.xls *.ods")],
    "table": [(Msg("Tables"), "*.csv *.tsv *.txt *.xlsx *.xls *.ods *.json *.sta *.mt940 *.940 *.xml")],
    "export": [("Excel", "*.xlsx"), ("CSV", "*.csv")],
    "template": [("Excel", "*.xlsx")],
    "backup": [(Msg("Backups"), "*.zip *.sqlite")],
    "picture": [(Msg("Pictures"), "*.png *.jpg *.jpeg")],
}
_last_folder: list[str] = []


def _choose(parent: QWidget, kind: str, name: str | None) -> list[Path]:
    from PySide6.QtCore import QStandardPaths
    from PySide6.QtWidgets import QFileDialog

    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, directory=_last_folder[0] if _last_folder else documents)
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("Look in:"))  # Qt's own Polish lacks these two
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("Files of type:"))
    if kind == "folder":
        dialog.setFileMode(QFileDialog.FileMode.Directory)
    else:
        filters = [f"{label} ({patterns})" for label, patterns in FILTERS[kind]]
        dialog.setNameFilters(filters if name else [*filters, f"{tr('All files')} (*)"])
        dialog.setFileMode(QFileDialog.FileMode.AnyFile if name else QFileDialog.FileMode.ExistingFile)
    if kind == "invoice":
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    if name:

        def end_like(chosen: str) -> None:
            dialog.setDefaultSuffix(chosen.split("*.")[1].strip(" )"))

        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setLabelText(QFileDialog.DialogLabel.Accept, tr("Save"))
        dialog.filterSelected.connect(end_like)
        end_like(filters[0])
        dialog.selectFile(name)
    paths = list(map(Path, dialog.selectedFiles())) if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        _last_folder[:] = [str(paths[0].parent)]
    return paths


def to_open(parent: QWidget, kind: str) -> Path | None:
    """`kind` is a key of `FILTERS`, or `folder`."""
    return next(iter(_choose(parent, kind, None)), None)


def invoices_to_open(parent: QWidget) -> list[Path]:
    return _choose(parent, "invoice", None)


def to_save(parent: QWidget, kind: str, name: str) -> Path | None:
    """`name` has no ending; the chosen filter gives it."""
    return next(iter(_choose(parent, kind, name)), None)

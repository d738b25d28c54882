"""Which page or dialog answers to a name or an errand. Each is imported when it is first needed."""

from gasdesk.ui import errands
from gasdesk.ui.page import Page
from gasdesk.ui.shell import Frame, PageName

PAGE_OF: dict[type[errands.Errand], PageName] = {
    errands.OpenBill: "bill",
    errands.ReadInvoices: "check",
    errands.OpenInvoice: "check",
    errands.ShowInvoices: "points",
    errands.ShowSavedBill: "points",
    errands.AddCalorificValues: "calorific",
}


def page_class(name: PageName) -> type[Page]:
    match name:
        case "bill":
            from gasdesk.ui.pages.bill.page import BillPage

            return BillPage
        case "check":
            from gasdesk.ui.pages.check.page import CheckPage

            return CheckPage
        case "compare":
            from gasdesk.ui.pages.compare import ComparePage

            return ComparePage
        case "points":
            from gasdesk.ui.pages.points.page import PointsPage

            return PointsPage
        case "batch":
            from gasdesk.ui.pages.batch import BatchPage

            return BatchPage
        case "calorific":
            from gasdesk.ui.pages.calorific import CalorificPage

            return CalorificPage
        case "tariffs":
            from gasdesk.ui.pages.tariffs.page import TariffsPage

            return TariffsPage


def open_dialog(frame: Frame, errand: errands.DialogErrand) -> None:
    from gasdesk.ui.dialogs import backups, importing, letterhead, offer, preview, tariff_editor

    match errand:
        case errands.EditTariff(tariff):
            tariff_editor.edit_own(frame, tariff) if tariff else tariff_editor.edit_new(frame)
        case errands.CopyTariff(tariff):
            tariff_editor.edit_successor(frame, tariff)
        case errands.AddOffer():
            offer.OfferDialog(frame).open()
        case errands.ImportTable(kind, sheets, target):
            importing.ImportDialog(frame, kind, sheets, target).open()
        case errands.ChooseBatchColumns(sheets, take):
            importing.ColumnsDialog(frame.window(), sheets, take).open()
        case errands.EditLetterhead():
            letterhead.edit(frame)
        case errands.ShowPdf(title, pdf):
            shown = preview.Preview(frame.window(), title, pdf)
            shown.saved.connect(frame.saved)
            shown.open()
        case errands.BackUp():
            backups.back_up(frame)
        case errands.Restore():
            backups.restore(frame)

"""Which page or dialog answers to a name or an errand. Each is imported when it is first needed."""

from gasdesk.ui import errands
from gasdesk.ui.page import Page
from gasdesk.ui.shell import Frame, PageName

PAGE_OF: dict[type[errands.Errand], PageName] = {
    errands.OpenBill: "bill",
    errands.ReadInvoices: "check",
    errands.OpenInvoice: "check",
    errands.TypeInvoice: "check",
    errands.ShowSavedBill: "points",
    errands.ShowPoint: "points",
    errands.ShowAccount: "points",
    errands.AddCalorificValues: "calorific",
}


def page_class(name: PageName) -> type[Page]:
    match name:
        case "bill":
            from gasdesk.ui.pages.bill.page import BillPage

            return BillPage
        case "home":
            from gasdesk.ui.pages.home.page import HomePage

            return HomePage
        case "check":
            from gasdesk.ui.pages.check.page import CheckPage

            return CheckPage
        case "compare":
            from gasdesk.ui.pages.offers.page import OffersPage

            return OffersPage
        case "points":
            from gasdesk.ui.pages.points.page import PointsPage

            return PointsPage
        case "run":
            from gasdesk.ui.pages.month.page import MonthPage

            return MonthPage
        case "register":
            from gasdesk.ui.pages.register import RegisterPage

            return RegisterPage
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
    from gasdesk.ui.dialogs import (
        backups,
        corrections,
        cycles,
        firm,
        guide,
        home,
        offer,
        one_bill,
        preview,
        readings,
        requalifying,
    )
    from gasdesk.ui.dialogs.tables import columns, importing
    from gasdesk.ui.dialogs.tariffs import editor as tariff_editor
    from gasdesk.ui.dialogs.tariffs import reading as tariff_reading

    match errand:
        case errands.EditTariff(tariff):
            tariff_editor.edit_own(frame, tariff) if tariff else tariff_editor.edit_new(frame)
        case errands.CopyTariff(tariff):
            tariff_editor.edit_successor(frame, tariff)
        case errands.ReadTariff(opened):
            tariff_reading.review(frame, opened)
        case errands.AddOffer():
            offer.OfferDialog(frame).open()
        case errands.DescribeHome(key):
            home.describe(frame, key)
        case errands.ImportTable():
            importing.ImportDialog(frame, errand).open()
        case errands.ChooseBatchColumns(sheets, take):
            columns.ColumnsDialog(frame, sheets, take).open()
        case errands.EditFirm():
            firm.edit(frame)
        case errands.EditReading():
            readings.edit_reading(frame, errand)
        case errands.ReplaceMeter(point, done):
            readings.replace_meter(frame, point, done)
        case errands.CorrectBills(points):
            corrections.review(frame, points)
        case errands.Requalify():
            requalifying.Requalifying(frame).open()
        case errands.SetCycles():
            cycles.review(frame)
        case errands.EditBill():
            one_bill.OneBillDialog(frame, errand).open()
        case errands.ShowPdf():
            preview.Preview(frame, errand).open()
        case errands.ShowGuide():
            guide.show(frame)
        case errands.BackUp():
            backups.back_up(frame)
        case errands.Restore():
            backups.restore(frame)

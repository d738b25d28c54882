"""The bill page."""

from functools import partial
from pathlib import Path

from gasdesk.base import clock, jsontext
from gasdesk.base.days import DAY
from gasdesk.base.files import safe_name, write_bytes
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.paths import shipped
from gasdesk.base.problems import DAYS_REVERSED, NOT_A_RECORD, Problem, Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import Draft
from gasdesk.billing.notices import SALE_ONLY, notices
from gasdesk.billing.periods import Uncovered
from gasdesk.billing.pricing import Gap, estimated_gaps
from gasdesk.catalog.model import Seller
from gasdesk.report.bill import bill_document
from gasdesk.report.document import Document
from gasdesk.services.bills import draft_bill
from gasdesk.services.calculation import read_request, salvage
from gasdesk.services.own_rates import remember_rates
from gasdesk.ui import contract_fields, errands
from gasdesk.ui.errands import Link
from gasdesk.ui.kit import files
from gasdesk.ui.kit.layouts import column, line, scrolling
from gasdesk.ui.kit.widgets import Action, Banner, button
from gasdesk.ui.page import Page
from gasdesk.ui.pages.bill.asks import Ask, Asks, operator_gaps
from gasdesk.ui.pages.bill.doubts import Doubts, estimates_line
from gasdesk.ui.pages.bill.form import BillForm
from gasdesk.ui.pages.bill.rates_ask import RatesAsk
from gasdesk.ui.pages.bill.result import Result
from gasdesk.ui.shell import Shell

BLANK = {"seller": "pgnig", "estimated_factor": True}
_ESTIMATES = ("estimated_rates", "estimated_factor", "estimated_group")
_FOLDED_IN_EXAMPLE = {"factor": "factor", "group": "group", "operator_group": "group", "network": "network"}
"""Each folded field that may still hold a value of the example, with the key that it has there."""


class BillPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.form, self.result = BillForm(self.workspace), Result()
        self.draft: Draft | None = None
        self.invoice: JsonObject = {}
        """The Check page's figures, which are saved with the calculation."""
        self.link: Link | None = None
        self._example: JsonObject = {}
        """The example's request, while something of it may remain."""
        self._asks = Asks(shell, self.form)
        self.origin, self.rates_ask = Banner(beside=True), RatesAsk(self._remember)
        self.doubts = Doubts(self.rates_ask)
        self.print_button = button(tr("Print or PDF…"), shell.preview_page, "primary")
        right = self.origin, self.result.summary, self.doubts, self.result.charges, self.result.remarks
        self._inputs = scrolling(column(*self.form.items, None, gap=6, margin=(0, 0, 6, 0)), 398)
        self.lay_out(
            tr("Your gas bill"),
            [
                button(tr("Read an invoice…"), partial(shell.ask, errands.ReadInvoices())),
                button(tr("New"), self.start_blank),
                button(tr("Open…"), self.open),
                button(tr("Save…"), self.save),
                self.print_button,
            ],
            line(self._inputs, scrolling(column(*right, None)), gap=10),
        )
        self.form.changed.connect(self.recalculate)

    def refresh(self) -> None:
        self.form.refresh_options()
        self.recalculate()

    def load(self, request: JsonMapping, link: Link | None = None, *, in_order: bool = False) -> None:
        data = dict(request)
        invoice = data.pop("invoice", None)
        self.invoice, self.link, self._example = invoice if isinstance(invoice, dict) else {}, link, {}
        self.form.load_request(data, in_order=in_order)
        self._inputs.verticalScrollBar().setValue(0)
        self.recalculate()

    def replace(self, request: JsonMapping, link: Link | None = None) -> None:
        """Load another calculation, with a way back to this one."""
        before = self.state()
        self.load(request, link)
        if not before["example"]:
            self.shell.done(tr("The earlier calculation was replaced."), lambda: self.restore(before))

    def start_blank(self) -> None:
        self.replace(BLANK | {"distribution": contract_fields.usual_network(self.workspace.catalog)})
        self.form.picker.combo.setFocus()

    def show_example(self) -> None:
        example = read_request(shipped("resources", "examples", "invoice.json"))
        assert isinstance(example, dict)
        self.form.load_request(example)
        self.invoice, self.link, self._example = {}, None, self.form.values()
        self.recalculate()

    def replace_example(self, request: JsonObject) -> None:
        if self._example and self.form.values() == self._example:
            self.load(request)

    def state(self) -> JsonObject:
        request = self.form.request() | ({"invoice": self.invoice} if self.invoice else {})
        untouched = bool(self._example) and self.form.values() == self._example
        link = list(self.link) if self.link else None
        return {"request": request, "example": untouched, "leftovers": self._example, "link": link}

    def restore(self, state: JsonObject) -> None:
        request, link, leftovers = state.get("request"), state.get("link"), state.get("leftovers")
        if not isinstance(request, dict) or (state.get("example") and "invoice" not in request):
            self.show_example()
            return
        self.load(request, Link(*link) if isinstance(link, list) and len(link) == 3 else None, in_order=True)
        if isinstance(leftovers, dict) and leftovers:
            self._example = leftovers
            self._show_origin()

    def open(self) -> None:
        if path := files.to_open(self, "bill"):
            self.shell.ask(errands.ReadInvoices([path])) if path.suffix.lower() == ".pdf" else self.take_file(path)

    def take_file(self, path: Path) -> None:
        request = read_request(path)
        if not isinstance(request, dict):
            raise refusal("request", NOT_A_RECORD)
        self.replace(request)

    def save(self) -> None:
        """Tidied where it can be read, and otherwise as typed."""
        typed = self.state()["request"]
        if path := files.to_save(self, "calculation", safe_name(str(typed.get("point") or tr("gas-bill")))):
            request, problems = salvage(typed)
            tidy = given(request.but(estimated_rates=bool(self.bill and self.bill.rates_estimated)))
            tidy |= {} if request.estimated_rates else {"estimated_rates": False}  # or the window would turn it on
            write_bytes(path, f"{jsontext.dumps(typed if problems else tidy)}\n".encode(errors="replace"))
            self.shell.saved(path)

    @property
    def bill(self) -> Bill | None:
        return self.draft.bill if self.draft else None

    @property
    def seller(self) -> Seller | None:
        return self.form.picker.seller

    def request(self) -> JsonObject:
        return self.form.request()

    def take(self, errand: errands.PageErrand) -> None:
        if isinstance(errand, errands.OpenBill):
            self.replace(*errand)
            if self.form.opening.date() and not self.form.closing.value():
                self.form.closing.control.setFocus()

    def _unlink(self) -> None:
        self.link = None

    def document(self) -> Document | None:
        return bill_document(self.bill) if self.bill else None

    def recalculate(self) -> None:
        form, period = self.form, self.form.period()
        contract_fields.offer_groups(
            form, form.picker.tariff_on(period[1] - DAY if period else clock.today()), self.workspace.catalog
        )
        form.summarise()
        draft = draft_bill(self.workspace, form.request())
        asked = [p for p in draft.problems if p.missing or isinstance(p.detail, Uncovered)]
        wrong = [p for p in draft.problems if not any(p is other for other in asked)]
        if (opening := form.opening.date()) and (form.closing.date() or opening) < opening:
            wrong = [Problem("readings[1].date", DAYS_REVERSED), *(p for p in wrong if p.key != "readings")]
            draft, asked = Draft(draft.request, draft.catalog, draft.problems), []
        unplaced = form.show_request_problems(wrong)
        asks: list[Ask] = [(str(problem), self._dropping(problem)) for problem in unplaced]
        if len(wrong) > len(unplaced):
            asks.append((tr("Mend what is marked in red on the left."), []))
        gaps = operator_gaps(asked)
        if period and (missed := form.picker.misses(*period, estimating=draft.request.estimated_rates)):
            text = Msg("{tariff} holds {first} – {last}, not these dates.")
            text = text(tariff=missed.title, first=missed.start, last=missed.file.last)
            asks.append(self._asks.about_dates(text, missed, period))
            draft.bill, draft.spans, gaps = None, [], []
        else:
            asks += self._asks.of(draft, [p for p in asked if not any(p.detail is gap for gap in gaps)])
        self.draft = draft
        self._show_result(draft, asks, gaps)
        self.print_button.setEnabled(draft.bill is not None)
        self._show_origin()
        self.typed.emit()

    def _show_result(self, draft: Draft, asks: list[Ask], gaps: list[Gap]) -> None:
        bill, lead = draft.bill, list[Text]()
        found = notices(bill) if bill else []
        self.result.show(draft, found)
        if bill:
            grave = [notice for notice in found if notice.grave and notice.code != "sale_only"]
            warnings = [notice.text for notice in grave if notice.code not in _ESTIMATES]
            lead = [*warnings[:1], "" if bill.whole else SALE_ONLY.text, estimates_line(bill)]
            lead = lead if any(lead) else [text for text, _ in asks[:1]]
            asks = asks + [self._asks.about_notice(notice, bill) for notice in grave]
            if bill.rates_estimated:
                gaps = gaps + estimated_gaps(bill.request, draft.catalog, bill.spans, bill.lines)
        self.rates_ask.ask(gaps)
        self.doubts.show_doubts(asks, lead)

    def _dropping(self, problem: Problem) -> list[Action]:
        """A key from a file that has no field can only be left out."""

        def drop() -> None:
            self.form.rest.pop(key, None)
            self.recalculate()

        key = {"readings[0]": "first", "readings[1]": "last"}.get(problem.field.partition(".")[0], problem.key)
        key = key if key in self.form.rest else problem.field.partition(".")[0]
        return [(tr("Leave it out"), drop)] if key in self.form.rest else []

    def _remember(self, gaps: list[Gap], typed: JsonObject) -> None:
        remember_rates(self.workspace, gaps, typed)
        self.shell.data_changed(tr("The rates are remembered. The Tariffs page can change or reset them."))

    def _leftovers(self) -> list[str]:
        values = self.form.values()
        return [
            key
            for key, source in _FOLDED_IN_EXAMPLE.items()
            if key in values and values[key] == self._example.get(source)
        ]

    def _clear_leftovers(self) -> None:
        for key in self._leftovers():
            self.form[key].set_value(None)
        self.form["estimated_factor"].set_value(True)
        if not self.form["network"].value() and (usual := contract_fields.usual_network(self.workspace.catalog)):
            self.form["network"].set_value(f"{usual['operator']}/")
        self._keep_leftovers()

    def _keep_leftovers(self) -> None:
        self._example = {}
        self.recalculate()

    def _show_origin(self) -> None:
        if self.link:
            self._show_link(self.link)
        elif self._example and self.form.values() == self._example:
            self.origin.say(
                tr("This is an example: a real invoice of February 2025."), (tr("Start my own"), self.start_blank)
            )
        elif self._example and (keys := self._leftovers()):
            what = Joined(*(self.form[key].summary() for key in keys), by="; ")
            self.origin.say(
                tr("Still from the example: {what}.", what=what),
                (tr("Clear"), self._clear_leftovers),
                (tr("Keep"), self._keep_leftovers),
            )
        else:
            self.origin.say("")

    def _show_link(self, link: Link) -> None:
        from gasdesk.ui.pages.bill.saving import link_banner

        try:
            text, actions = link_banner(self.shell, self.draft, link, self._unlink)
        except Refused as refused:
            text, actions = refused.text, []
        self.origin.say(text, *actions)

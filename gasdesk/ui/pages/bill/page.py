"""The calculator: its inputs on the left, and the bill on the right as they are typed."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from gasdesk.base import clock, jsontext
from gasdesk.base.days import DAY
from gasdesk.base.files import safe_name, write_bytes
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.paths import shipped
from gasdesk.base.problems import DAYS_REVERSED, NOT_A_RECORD, Problem, Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, Text, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import Draft
from gasdesk.billing.notices import SALE_ONLY, notices
from gasdesk.billing.periods import Uncovered
from gasdesk.billing.pricing import Gap, estimated_gaps
from gasdesk.catalog.model import Catalog, Seller
from gasdesk.household.usual import USUAL_SELLER, usual_network
from gasdesk.report.bill import bill_document
from gasdesk.report.document import Document
from gasdesk.services.bills import draft_bill, draft_from
from gasdesk.services.calculation import read_request, salvage
from gasdesk.services.own_rates import remember_rates
from gasdesk.ui import contract_fields, errands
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

if TYPE_CHECKING:  # Someone with no home need not wait for the household's rules to load.
    from gasdesk.household.home import Home

_ESTIMATES = ("estimated_rates", "estimated_factor", "estimated_group")
_HIDDEN_TERMS = ("factor", "group", "operator_group", "network")
"""The example's, which are in folded sections."""
_OWN_FIGURES = ("first", "last", "annual_m3", "gas_use")
"""Changing any of these makes the calculation the user's own."""


def _is_a_question(problem: Problem) -> bool:
    """Something is not known yet, which is no mistake of the user's."""
    return problem.missing or isinstance(problem.detail, Uncovered)


class BillPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._home: Home | None = None
        """The one whose figures complete the calculation, where none is typed."""
        self._leaves_home_out = False
        self.form, self.result = BillForm(self.workspace, self._catalog), Result()
        self.draft: Draft | None = None
        self.invoice: JsonObject = {}
        """An invoice's total that came with a saved calculation, and is saved with it again."""
        self._example: JsonObject = {}
        """The example's values, until the user types her own figures."""
        self._asks = Asks(shell, self.form)
        self.origin, self.rates_ask = Banner(beside=True), RatesAsk(self._remember)
        self.doubts = Doubts(self.rates_ask)
        self.print_button = button(tr("Print or PDF…"), shell.preview_page, "primary")
        right = self.origin, self.result.summary, self.doubts, self.result.charges, self.result.remarks
        self._inputs = scrolling(column(*self.form.items, None, gap=6, margin=(0, 0, 6, 0)), 398)
        self.lay_out(
            tr("Calculator"),
            [
                button(tr("New"), self.start_blank),
                button(tr("Open…"), self.open),
                button(tr("Save…"), self.save),
                self.print_button,
            ],
            line(self._inputs, scrolling(column(*right, None)), gap=10),
        )
        self.form.changed.connect(self.recalculate)

    def _catalog(self) -> Catalog:
        return self._home.context.catalog if self._home else self.workspace.catalog

    def _find_home(self) -> None:
        self._home = None
        if self.shell.side == "home":
            with suppress(Refused):  # A damaged database stops no calculation.
                self._home = self.shell.home.current

    def refresh(self) -> None:
        self._find_home()
        self.form.refresh_options()
        self.recalculate()

    def load(self, request: JsonMapping, *, in_order: bool = False) -> None:
        data = dict(request)
        invoice = data.pop("invoice", None)
        self.invoice, self._example = invoice if isinstance(invoice, dict) else {}, {}
        self.form.load_request(data, in_order=in_order)
        self._inputs.verticalScrollBar().setValue(0)
        self.recalculate()

    def replace(self, request: JsonMapping) -> None:
        """Load another calculation, with a way back to this one."""
        before = self.state()
        self.load(request)
        if not before["example"]:
            self.shell.done(tr("The earlier calculation was replaced."), lambda: self.restore(before))

    def _blank(self) -> JsonObject:
        """It starts with the home's seller, or else the usual one."""
        seller = self._home.terms_for(clock.today()).seller if self._home else None
        network = given(usual_network(self.workspace.catalog))
        return {"seller": seller or USUAL_SELLER, "estimated_factor": True, "distribution": network}

    def start_blank(self) -> None:
        self._leaves_home_out = False
        self.replace(self._blank())
        self.form.picker.combo.setFocus()

    def show_example(self) -> None:
        example = read_request(shipped("resources", "examples", "invoice.json"))
        assert isinstance(example, dict)
        self.form.load_request(example)
        self.invoice, self._example = {}, self.form.values()
        self.recalculate()

    def state(self) -> JsonObject:
        request = self.form.request() | ({"invoice": self.invoice} if self.invoice else {})
        untouched = bool(self._example) and self.form.values() == self._example
        return {"request": request, "example": untouched, "leftovers": self._example}

    def restore(self, state: JsonObject) -> None:
        self._find_home()
        request, leftovers = state.get("request"), state.get("leftovers")
        if not isinstance(request, dict) or (state.get("example") and "invoice" not in request):
            self.load(self._blank()) if self._home else self.show_example()
            return
        self.load(request, in_order=True)
        if isinstance(leftovers, dict) and leftovers:
            self._example = leftovers
            self.recalculate()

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
    def own_bill(self) -> Bill | None:
        """The bill, unless it is the example's."""
        return None if self._example else self.bill

    @property
    def seller(self) -> Seller | None:
        return self.form.picker.seller

    def take(self, errand: errands.PageErrand) -> None:
        if isinstance(errand, errands.OpenBill):
            self.replace(errand.request)
            if self.form.opening.date() and not self.form.closing.value():
                self.form.closing.control.setFocus()

    def document(self) -> Document | None:
        return bill_document(self.bill) if self.bill else None

    def recalculate(self) -> None:
        self._leave_the_example()
        form, period = self.form, self.form.period()
        contract_fields.offer_groups(
            form, form.picker.tariff_on(period[1] - DAY if period else clock.today()), self.workspace.catalog
        )
        draft, uses_home = self._work_out()
        form.summarise(leaving_out=self._left_to_the_home() if uses_home else ())
        asked = [problem for problem in draft.problems if _is_a_question(problem)]
        wrong = [problem for problem in draft.problems if not _is_a_question(problem)]
        if self._days_are_reversed():
            others = (problem for problem in wrong if problem.key != "readings")
            wrong = [Problem("readings[1].date", DAYS_REVERSED), *others]
            draft, asked = Draft(draft.request, draft.catalog, draft.problems), []
        asks, gaps = self._mark_mistakes(wrong), operator_gaps(asked)
        if about_tariff := self._about_a_missed_tariff(draft):
            asks.append(about_tariff)
            draft.bill, draft.spans, gaps = None, [], []
        else:
            not_gaps = [problem for problem in asked if not any(problem.detail is gap for gap in gaps)]
            asks += self._asks.of(draft, not_gaps)
        self.draft = draft
        self._show_result(draft, asks, gaps)
        self.print_button.setEnabled(draft.bill is not None)
        self._show_origin(uses_home=uses_home)
        self.typed.emit()

    def _days_are_reversed(self) -> bool:
        opening, closing = self.form.opening.date(), self.form.closing.date()
        return bool(opening and closing and closing < opening)

    def _mark_mistakes(self, wrong: list[Problem]) -> list[Ask]:
        """Show each at its field, and return what the result must say of them."""
        unplaced = self.form.show_request_problems(wrong)
        asks: list[Ask] = [(str(problem), self._dropping(problem)) for problem in unplaced]
        if len(wrong) > len(unplaced):
            asks.append((tr("Mend what is marked in red on the left."), []))
        return asks

    def _about_a_missed_tariff(self, draft: Draft) -> Ask | None:
        """Ask what to do if the chosen tariff does not hold on the typed days."""
        period = self.form.period()
        missed = self.form.picker.misses(*period, estimating=draft.request.estimated_rates) if period else None
        if not period or not missed:
            return None
        text = Msg("{tariff} holds {first} – {last}, not these dates.")
        return self._asks.about_dates(
            text(tariff=missed.title, first=missed.start, last=missed.file.last), missed, period
        )

    def _work_out(self) -> tuple[Draft, bool]:
        """Work out what is typed, and tell whether the home's own terms and rates have completed it."""
        typed, home = self.form.request(), self._home
        if home is None or self._example:
            return draft_bill(self.workspace, typed), False
        draft = draft_from(typed, home.context.catalog, self.workspace.values)
        if draft.usage is None or typed.get("seller") != home.terms_for(draft.usage.start).seller:
            return draft, False
        if self._leaves_home_out:
            return draft_bill(self.workspace, typed), False
        from gasdesk.household.requests import to_bill

        return draft_from(to_bill(home, typed, draft.usage), home.context.catalog, self.workspace.values), True

    def _left_to_the_home(self) -> list[str]:
        """List the fields that are as in a new calculation, and so give way to what the home knows."""
        blank = contract_fields.to_form(self._blank(), self.workspace.catalog)
        return [key for key in ("estimated_factor", "network") if self.form[key].value() == blank.get(key)]

    def _show_result(self, draft: Draft, asks: list[Ask], gaps: list[Gap]) -> None:
        bill, lead = draft.bill, list[Text]()
        found = notices(bill) if bill else []
        self.result.show(draft, found)
        if bill:
            grave = [notice for notice in found if notice.grave and notice.code != "sale_only"]
            warnings = [notice.text for notice in grave if notice.code not in _ESTIMATES]
            lead = [*warnings[:1], "" if bill.whole else SALE_ONLY.text, estimates_line(bill, self.shell.side)]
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

    def _leave_the_example(self) -> None:
        """Once the user types a figure of her own, the example's hidden terms go. Any that she has set herself stay."""
        values = self.form.values()
        if not self._example or all(values.get(key) == self._example.get(key) for key in _OWN_FIGURES):
            return
        example, self._example = self._example, {}
        blank = contract_fields.to_form(self._blank(), self.workspace.catalog)
        for key in _HIDDEN_TERMS:
            if values.get(key) == example.get(key):
                self.form[key].set_value(blank.get(key))
        self.form["estimated_factor"].set_value(True)

    def _leave_home_out(self) -> None:
        self._leaves_home_out = True
        self.recalculate()

    def _show_origin(self, *, uses_home: bool) -> None:
        if self._example:
            text = tr("This is an example: a real invoice of February 2025.")
            self.origin.say(text, (tr("Start my own"), self.start_blank))
        elif uses_home and self._home:
            text = tr("What you have not typed is as for {home}.", home=self._home.name)
            self.origin.say(text, (tr("It is not for that home"), self._leave_home_out))
        else:
            self.origin.say("")

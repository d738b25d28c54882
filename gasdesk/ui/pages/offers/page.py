"""Is this offer worth it? It is weighed, and the sellers are ranked, on the home's one expected year."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QStackedWidget

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given, salvaged, validated
from gasdesk.base.words import Joined, tr
from gasdesk.comparison.offers import Comparison
from gasdesk.household.home import Home
from gasdesk.household.kept import HomeFacts
from gasdesk.household.offer import OfferToWeigh, Weighed, weigh
from gasdesk.readers.tables.writer import write_table
from gasdesk.report import offer as report
from gasdesk.report.comparison import brief_document, comparison_document, comparison_table
from gasdesk.report.document import Document, notes
from gasdesk.services.comparing import compare_sellers
from gasdesk.services.household.homes import Homes
from gasdesk.ui import errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.answer import AnswerCard
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.layouts import boxed, column, line, scrolling
from gasdesk.ui.kit.pause import Pause
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.page import Page, empty_page
from gasdesk.ui.pages.offers.forms import ContractForm, OfferForm
from gasdesk.ui.shell import Shell


class OffersPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.home: Home | None = None
        self.weighed: Weighed | None = None
        self.comparison: Comparison | None = None
        self._shows_details = False
        self.offer, self.contract = OfferForm(shell), ContractForm()
        self.answer, self.ranking = AnswerCard(), DocumentView(tr("Sellers compared"))
        self.basis = Label(role="muted")
        self._details = button("", self._toggle_details, "link")
        self.contract_pause = Pause(self, self._take_contract)

        inputs = column(
            Label(tr("The offer, with VAT"), "heading"),
            self.offer,
            Label(tr("Your present contract"), "heading"),
            self.basis,
            *self.contract.items,
            Label(report.EXIT_FEE_LAW, "hint"),
            None,
            margin=(0, 0, 6, 0),
        )
        above_ranking = line(Label(tr("The sellers' tariffs"), "heading", wrap=False), None, self._details)
        results = column(self.answer, above_ranking, self.ranking)
        results.setStretch(2, 1)
        self._full = boxed(line(scrolling(inputs, 370), results, gap=10))
        self._empty = empty_page(
            tr("To weigh an offer, gasdesk needs to know how much gas you use, and what you pay for it now."),
            (tr("Add an invoice"), partial(shell.show_page, "check")),
            (tr("Say what you use…"), lambda: shell.ask(errands.DescribeHome(shell.home.key))),
        )
        self._views = QStackedWidget()
        for view in (self._empty, self._full):
            self._views.addWidget(view)
        self._outputs = [
            button(tr("Export…"), self._export),
            button(tr("Print or PDF…"), shell.preview_page, "primary"),
        ]
        self.lay_out(tr("Is this offer worth it?"), self._outputs, self._views)

        for form in (self.offer.form, self.contract):
            form.changed.connect(self._weigh)
            form.changed.connect(self.typed)
        self.contract.changed.connect(self.contract_pause.start)

    def state(self) -> JsonObject:
        return {
            "offer": self.offer.form.values(),
            "chosen": self.offer.chosen.value(),
            "contract": self.contract.values(),
        }

    def restore(self, state: JsonObject) -> None:
        for form, key in ((self.offer.form, "offer"), (self.contract, "contract")):
            form.load(state[key] if isinstance(state.get(key), dict) else {})
        self.offer.list_offers(state.get("chosen"))

    def stop(self) -> None:
        self.contract_pause.finish()

    def _household(self) -> Home | None:
        """The chosen home. Someone who has none is taken at what she has typed into the calculator."""
        home = self.shell.home.current
        if home is None and (bill := self.shell.calculation.own_bill):
            home = Homes(self.workspace).like(bill)
        try:
            return home if home and home.outlook else None
        except Refused:
            return None

    def refresh(self) -> None:
        self.contract_pause.finish()
        self.home = home = self._household()
        self._views.setCurrentWidget(self._full if home else self._empty)
        for output in self._outputs:
            output.setVisible(home is not None)
        if home is None:
            self.weighed = self.comparison = None
            return
        if home.key:
            self.contract.load(given(home.facts.but(instalment=None)))
        self.contract.served.offer(home.context.catalog.sellers.values())
        self.basis.setText(str(report.basis_text(home)))
        self._weigh()
        self._rank()

    def _weigh(self) -> None:
        if self.home is None:
            return
        leaving = {key: value for key, value in self.contract.values().items() if key != "served_by"}
        self.weighed, problems = None, []
        try:
            self.weighed = weigh(self.home.outlook, validated(OfferToWeigh, self.offer.form.values() | leaving))
        except Refused as refused:
            problems = [problem for problem in refused.problems if not problem.missing]
        unplaced = self.contract.show_problems(self.offer.form.show_problems(problems))
        if self.weighed:
            total = report.headline(self.weighed)
            self.answer.say(total.label, total.value, total.note, report.what_would_reverse(self.weighed))
        else:
            prompt = tr("Type the price, the monthly fee and the months, as the salesman gives them.")
            self.answer.say("", "", Joined(*(problem.text for problem in unplaced)) if unplaced else prompt)

    def _typed_facts(self) -> HomeFacts:
        return salvaged(HomeFacts, self.contract.values())

    def _take_contract(self) -> None:
        if self.home and self.home.key:
            facts = self._typed_facts()
            with suppress(Refused):  # A read-only folder stops no comparison.
                Homes(self.workspace).set_facts(
                    self.home.key, {key: getattr(facts, key) for key in self.contract.fields}
                )
        self._rank()

    def _rank(self) -> None:
        if self.home is None:
            return
        self._details.setText(tr("Less") if self._shows_details else tr("Formulas and charts"))
        try:
            self.comparison = compare_sellers(self.workspace, {}, self.home, self._typed_facts())
        except Refused as refused:
            self.comparison = None
            self.ranking.show_document(Document("", "", notes([refused.text])))
            return
        self.ranking.show_document((comparison_document if self._shows_details else brief_document)(self.comparison))

    def _toggle_details(self) -> None:
        self._shows_details = not self._shows_details
        self._rank()

    def document(self) -> Document | None:
        """The offer's answer if one is typed, and then the ranking in full."""
        self.contract_pause.finish()
        ranking = comparison_document(self.comparison) if self.comparison else None
        if self.home is None or self.weighed is None:
            return ranking
        answer = report.offer_document(self.weighed, self.home.outlook)
        return replace(answer, blocks=[*answer.blocks, *(ranking.blocks if ranking else ())])

    def _export(self) -> None:
        self.contract_pause.finish()
        if self.comparison and (path := files.to_save(self, "export", tr("sellers"))):
            write_table(path, *comparison_table(self.comparison))
            self.shell.saved(path)

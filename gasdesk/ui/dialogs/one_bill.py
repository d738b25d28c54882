"""A supplier's form for one bill of a point, or for the correction of one. What it would save shows as it is typed."""

from collections.abc import Iterator

from gasdesk.accounts.by_hand import Typed
from gasdesk.accounts.corrections import NOTHING_DIFFERS, Asked
from gasdesk.accounts.gate import Admitted
from gasdesk.base.days import DAY
from gasdesk.base.field_types import parse_name
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Problem, Refused, parsed
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, day, days, tr
from gasdesk.billing.request import Request
from gasdesk.report.document import Block, Document, notes
from gasdesk.report.proposal import proposal_blocks
from gasdesk.services.accounts.changed_requests import typed_with
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.ui import bill_fields, contract_fields, errands
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.fields import Field, NumberField, TextField
from gasdesk.ui.kit.layouts import Item, column, line, scrolling
from gasdesk.ui.kit.widgets import Label
from gasdesk.ui.shell import Shell


class OneBillDialog(FormDialog):
    """Only what the person changes is set for this bill alone. The rest stays the contract's."""

    checks_as_typed = True

    def __init__(self, shell: Shell, errand: errands.EditBill) -> None:
        self._shell, self._ledger = shell, Ledger(shell.workspace)
        self._key, self._request, self._corrects = errand
        self._account = account = self._ledger.account(self._key)
        title = (
            tr("Correction of bill no. {number}", number=account.label(errand.corrects))
            if errand.corrects
            else tr("A new bill")
        )
        super().__init__(shell.window(), title, self._save)

        point, usage = account.point, Typed.of(self._request).usage
        whose = Joined(point.details.name, self._request.customer, days(usage.start, usage.end - DAY), by=" · ")
        self.view = DocumentView(title)
        inputs = scrolling(column(*self._inputs(), None, gap=6, margin=(0, 0, 6, 0)), 400)
        action = tr("Save the correction") if errand.corrects else tr("Save the bill")
        self.lay_out(Label(whose, "strong"), line(inputs, self.view), action=action)
        self.ok.setDefault(False)  # Enter in a field must not issue a document.
        contract_fields.offer_groups(self.form, account.context.tariff(usage.end - DAY), shell.workspace.catalog)
        dials = {_dial_key(place): reading.m3 for place, reading in enumerate(self._request.readings)}
        self.form.load(given(self._request) | dials)
        self._as_loaded = self.form.values()
        self.form.changed.connect(self._show_result)
        self.resize(1060, min(640, shell.window().height()))
        self._show_result()

    def _inputs(self) -> list[Item]:
        """A new bill's readings are the point's, so only a correction may mend them."""
        of_a_correction = [
            *_dial_fields(self._request),
            TextField("reason", tr("Reason to print"), tr("Blank for what was changed.")),
        ]
        network = [
            NumberField("distribution.variable", tr("Variable rate, gr/kWh")),
            NumberField("distribution.fixed", tr("Fixed rate, zł a month")),
        ]
        factor = NumberField("factor", tr("Factor, kWh/m³"), tr("Blank for the calorific values."))
        group, _ = contract_fields.group_fields()
        group.set_hint("")
        return [
            *self.form.laid_out(*(of_a_correction if self._corrects else ()), *bill_fields.extras()),
            self.form.section(
                tr("Other terms, for this bill alone"), [factor, group], *contract_fields.own_rate_rows(), network
            ),
        ]

    def _typed(self, values: JsonObject) -> Typed:
        changes = {
            key: values.get(key, Request.model_fields[key].default)
            for key in Request.model_fields.keys() & (values.keys() | self._as_loaded.keys())
            if values.get(key) != self._as_loaded.get(key)
        }
        changes["readings"] = [
            given(reading) | {"m3": values.get(_dial_key(place), "")}
            for place, reading in enumerate(self._request.readings)
        ]
        return typed_with(self._request, changes)

    def _admitted(self, values: JsonObject) -> Admitted | None:
        typed = self._typed(values)
        if self._corrects:
            return self._ledger.check_corrections(self._account, Asked(self._corrects, typed))
        return self._ledger.check_bill(self._account, typed)

    def _show_result(self) -> None:
        self.form.summarise()
        admitted: Admitted | None = None
        problems: list[Problem] = []
        try:
            admitted = self._admitted(self.form.values())
        except Refused as refused:
            problems = [_at_its_dial(problem) for problem in refused.problems]
        unplaced = self.form.show_problems(problems)
        blocks: list[Block]
        if admitted:
            blocks = proposal_blocks(admitted)
        elif problems:
            blocks = notes(
                [problem.text for problem in unplaced] or [tr("Mend what is marked in red on the left.")],
                tone="warning",
            )
        else:
            blocks = notes([Joined(NOTHING_DIFFERS, Msg("Change what was wrong, or add a rebate."))])
        self.view.show_document(Document("", "", blocks))
        self.ok.setEnabled(admitted is not None)

    def _save(self, values: JsonObject) -> None:
        typed = self._typed(values)
        if self._corrects:
            reason = parsed("reason", parse_name, values.get("reason", ""))
            saved = self._ledger.save_corrections(self._key, Asked(self._corrects, typed), reason).after.latest(
                self._corrects
            )
        else:
            saved = self._ledger.save_bill(self._key, typed).postings[0].document
        self._shell.ask(errands.ShowSavedBill(self._key, saved.number))
        self._shell.data_changed(tr("Saved as no. {number}.", number=saved.label))


def _dial_key(place: int) -> str:
    return f"dial{place}"


def _at_its_dial(problem: Problem) -> Problem:
    return problem._replace(field=_dial_key(problem.position)) if problem.field.startswith("readings[") else problem


def _dial_fields(request: Request) -> Iterator[list[Field]]:
    """The first and the last reading of each meter, side by side."""
    places_by_meter: dict[str, list[int]] = {}
    for place, reading in enumerate(request.readings):
        places_by_meter.setdefault(reading.meter, []).append(place)
    for meter, places in places_by_meter.items():
        name = meter if len(places_by_meter) > 1 else tr("Reading")
        ends = dict.fromkeys([places[0], places[-1]])
        yield [NumberField(_dial_key(place), f"{name} {day(request.readings[place].date)}, m³") for place in ends]

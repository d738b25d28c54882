"""The months of billing and the instalments of many points at once."""

from collections.abc import Callable

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.month_lists import months_text
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, Msg, fold, show, tr
from gasdesk.points.point import Details
from gasdesk.services.points import cycles
from gasdesk.services.points.cycles import Cycle, Planned
from gasdesk.ui import contract_fields
from gasdesk.ui.background import Waiting
from gasdesk.ui.kit.dialog import Dialog, ask
from gasdesk.ui.kit.filters import search_box
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded, tell
from gasdesk.ui.shell import Shell


def review(shell: Shell) -> None:
    """Show the cycles of all the points whose contract goes on."""
    Waiting(
        shell,
        tr("Reading…"),
        lambda job, own: cycles.cycles(own, job.watch),
        lambda found: _Cycles(shell, found).open(),
    )


def _months(months: tuple[int, ...]) -> str:
    return months_text(months) or tr("every month")


def _cells(cycle: Cycle) -> list[object]:
    details = cycle.details
    offered = _months(cycle.offered) if cycle.readings else ""
    months = _months(details.billing_months)
    return [
        details.name,
        details.customer,
        details.address,
        cycle.group,
        offered,
        months,
        str(details.instalments or ""),
    ]


class _Cycles(Dialog):
    """Nothing is stored until it is saved."""

    def __init__(self, shell: Shell, stored: list[Cycle]) -> None:
        super().__init__(shell.window(), tr("Billing cycles"))
        self._shell = shell
        self._stored = {cycle.key: cycle for cycle in stored}
        self._cycles = dict(self._stored)
        headers = [
            tr("Point"),
            tr("Customer"),
            tr("Address"),
            tr("Group"),
            tr("By the group"),
            tr("Billing months"),
            tr("Instalments"),
        ]
        self.table = RecordTable[Cycle](
            self.windowTitle(), headers, "lllllll", _cells, many=True, wrap=True, widest=240
        )
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self._ask_for_cycle))
        self.search, self.summary = search_box(260), Label(role="strong", wrap=False)
        self.search.textChanged.connect(self._list)
        self._for_chosen = [
            button(tr("Take the group's months"), self._take_offered),
            button(tr("Set months and instalments…"), self._ask_for_cycle),
        ]
        about = tr(
            "A point is billed in the months in which its periods end. Choose the points, and then their months."
        )
        top = line(Label(about, "muted"), self.search)
        top.setStretch(0, 1)
        choose_all = button(tr("Choose all"), self.table.selectAll)
        self.lay_out(top, self.table, action=tr("Save"), extra=[choose_all, *self._for_chosen, self.summary])
        self.ok.setDefault(False)  # Enter in the search must not save.
        self.resize(1060, 540)
        self._list()

    def _changed(self) -> list[Cycle]:
        return [cycle for key, cycle in self._cycles.items() if cycle != self._stored[key]]

    def has_changes(self) -> bool:
        """Tell whether any cycle is changed and not saved."""
        return bool(self._changed())

    def _list(self) -> None:
        words = fold(self.search.text()).split()
        texts = ((cycle, fold(" ".join(map(show, _cells(cycle))))) for cycle in self._cycles.values())
        self.table.show_records([cycle for cycle, text in texts if all(word in text for word in words)], in_place=True)
        changed = len(self._changed())
        self.summary.setText(tr("Changed: {count}.", count=changed) if changed else "")
        self.ok.setEnabled(bool(changed))

    def _enable(self) -> None:
        for made in self._for_chosen:
            made.setEnabled(bool(self.table.selected()))

    def _change_chosen(self, changes: Callable[[Cycle], JsonObject]) -> None:
        chosen = {cycle.key for cycle in self.table.selected()}
        for key in chosen:
            cycle = self._cycles[key]
            self._cycles[key] = cycle._replace(details=cycle.details.but(**changes(cycle)))
        self._list()
        self.table.select_all(lambda cycle: cycle.key in chosen)

    def _take_offered(self) -> None:
        self._change_chosen(lambda cycle: {"billing_months": cycle.offered} if cycle.readings else {})

    def _ask_for_cycle(self) -> None:
        """A field that the chosen points differ in starts blank, and if it is left so, each keeps its own."""
        chosen = [cycle.details for cycle in self.table.selected()]
        keys = "billing_months", "instalments"
        shared = {key: getattr(chosen[0], key) for key in keys if len({getattr(each, key) for each in chosen}) == 1}

        def take(values: JsonObject) -> None:
            typed = validated(Details, values | {"name": ""})
            self._change_chosen(lambda _: {key: getattr(typed, key) for key in keys if key in values or key in shared})

        intro = Joined(
            tr("Points chosen: {count}.", count=len(chosen)),
            tr("Where they differ, a blank field leaves each as it is.") if len(shared) < len(keys) else "",
        )
        months, instalments = contract_fields.cycle_fields()
        if "billing_months" not in shared:
            months.set_hint(tr("Like 3, 9."))
        ask(self, tr("Billing cycles"), [[months, instalments]], take, shared, intro, tr("Set"))

    def submit(self) -> None:
        """Store the changed cycles."""
        shell, changed = self._shell, self._changed()
        self.accept()

        def done(planned: Planned) -> None:
            plans = Msg("Instalments are planned for: {count}. Their statements show them.", count=planned.points)
            shell.data_changed(
                str(Joined(Msg("Cycles saved: {count}.", count=len(changed)), plans if planned.points else ""))
            )
            if planned.obstacles:
                tell(shell.window(), "\n".join(f"{point}: {text}" for point, text in planned.obstacles.items()))

        Waiting(shell, tr("Storing…"), lambda job, own: cycles.set_cycles(own, changed, job.watch), done)

"""A price table that was read: its draft in the editor, and the question of which column is which."""

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, Problem, Refused, refusal
from gasdesk.base.words import Msg, Text, show, tr
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.catalog.printed import Question
from gasdesk.catalog.printed_draft import Draft, finished
from gasdesk.catalog.units import PRICE_UNITS
from gasdesk.readers.tariff.opening import Opened
from gasdesk.report.printed_tariff import reading_doubts
from gasdesk.services.tariff_reading import COMPONENTS, Told, read_draft
from gasdesk.ui.dialogs.tariffs.editor import Editor
from gasdesk.ui.kit.dialog import FormDialog, ask
from gasdesk.ui.kit.fields import ChoiceField
from gasdesk.ui.kit.layouts import Item, column, scrolling
from gasdesk.ui.kit.widgets import Banner, Label, button
from gasdesk.ui.shell import Shell

DOUBTS_HEIGHT, LINE_HEIGHT, LINE_LETTERS = 100, 19, 150
SIDE_BY_SIDE = 3


class DraftEditor(Editor):
    """The editor, below what the reader was not sure of."""

    was_read = True

    def __init__(self, shell: Shell, opened: Opened, draft: Draft) -> None:
        self._opened, self._draft = opened, draft
        intro = tr(
            "Read from: {path}. Check the figures against it; nothing is stored until you save.", path=opened.name
        )
        columns = button(tr("Which column is which…"), self._ask_columns, "link")
        super().__init__(shell, draft.data, intro, [columns])
        self.resize(1180, 660)

    def _above(self, intro: Text) -> list[Item]:
        doubts = reading_doubts(self._draft)
        if not doubts:
            return [Label(intro, "muted")]
        banner = Banner("warning", beside=True)
        strip = scrolling(column(banner))
        banner.say("\n".join(doubts))
        lines = sum(len(doubt) // LINE_LETTERS + 1 for doubt in doubts)
        strip.setFixedHeight(min(lines * LINE_HEIGHT + 14, DOUBTS_HEIGHT))
        return [Label(intro, "muted"), strip]

    def _file_data(self, values: JsonObject) -> JsonObject:
        return finished(values, self._shell.workspace.catalog)

    def _ask_columns(self) -> None:
        told = Told(self.form["company_name"].value(), self._start.date())
        _ask_columns(self._shell, self._opened, self._draft.question, told).accepted.connect(self.reject)


def _ask_columns(shell: Shell, opened: Opened, question: Question, told: Told) -> FormDialog:
    keys = [f"column{at + 1}" for at in range(len(question.samples))]

    def take(values: JsonObject) -> None:
        columns = {values[key]: at + 1 for at, key in enumerate(keys) if key in values}
        if not columns or len(columns) < len(values.keys() & keys):
            raise refusal("columns", Msg("Name at least one column, and choose no rate twice."))
        if missing := [Problem(key, NEEDED) for key in ("unit", "figures") if key not in values]:
            raise Refused(*missing)
        answered = told._replace(columns=columns, unit=values["unit"], figures=values["figures"])
        DraftEditor(shell, opened, read_draft(opened, shell.workspace.catalog, answered)).open()

    roles: list[tuple[str | None, Text]] = [
        (None, tr("leave it out")),
        *((key, COMPONENT_NAMES[key]) for key in COMPONENTS),
    ]
    fields = [
        ChoiceField(key, tr("Column {number}", number=at + 1), roles, "   ".join(map(show, figures)))
        for at, (key, figures) in enumerate(zip(keys, question.samples, strict=True))
    ]
    unit = ChoiceField("unit", tr("Unit"), [(None, ""), *((unit, unit) for unit in PRICE_UNITS)])
    tax = ChoiceField("figures", tr("The figures are"), [(None, ""), ("net", tr("net")), ("gross", tr("gross"))])
    values: JsonObject = {keys[number - 1]: role for role, number in question.columns.items()}
    values |= {"unit": question.unit, "figures": {True: "gross", False: "net", None: None}[question.gross]}
    rows = [fields[at : at + SIDE_BY_SIDE] for at in range(0, len(fields), SIDE_BY_SIDE)]
    intro = "\n".join(filter(None, (tr("Say what each column of figures holds."), question.header, question.row)))
    dialog = ask(shell.window(), tr("Columns"), [*rows, [unit, tax]], take, values, intro, tr("Read it"))
    dialog.setMinimumWidth(760)
    return dialog


def review(shell: Shell, opened: Opened) -> None:
    try:
        DraftEditor(shell, opened, read_draft(opened, shell.workspace.catalog, Told())).open()
    except Refused as refused:
        if not isinstance(question := refused.problems[0].detail, Question):
            raise
        _ask_columns(shell, opened, question, Told())

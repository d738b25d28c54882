"""One field for today's reading, and what has been used since the last invoice."""

from functools import partial

from gasdesk.base.problems import NEEDED, Refused, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.billing.request import Reading
from gasdesk.household.home import Home
from gasdesk.household.meter import slip_in_reading, todays_reading, used_lately
from gasdesk.household.overview import Overview
from gasdesk.points.difference import PastBill
from gasdesk.report import home as report
from gasdesk.report.bill import about
from gasdesk.report.drawings import MeterDrawing
from gasdesk.services.household.homes import Homes
from gasdesk.ui.kit.answer import AnswerCard
from gasdesk.ui.kit.charts import ChartView
from gasdesk.ui.kit.fields import NumberField
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.widgets import Action, button, guarded, tell
from gasdesk.ui.shell import Shell


class TodaysReading(AnswerCard):
    """The answer follows the typing. A slip is asked about only on saving, as half a number is no slip."""

    _overview: Overview

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self.field = NumberField("m3", tr("The meter today, m³"))
        self.field.caption.hide()
        self.field.edit.setPlaceholderText(self.field.name)
        drawing = ChartView(tr("Type the black digits only."))
        drawing.show_chart(MeterDrawing())
        super().__init__(drawing, line(self.field, button(tr("Save"), self._save), gap=6))
        self.field.changed.connect(self._answer)
        self.field.edit.returnPressed.connect(guarded(self, self._save))

    @property
    def _home(self) -> Home:
        return self._overview.home

    def show_overview(self, overview: Overview) -> None:
        """What was typed for another home goes."""
        if hasattr(self, "_overview") and overview.home.key != self._home.key:
            self.field.set_value(None)
        self._overview = overview
        self._answer()

    def _typed(self) -> Reading:
        if self.field.value() is None:
            raise refusal("m3", NEEDED)
        return todays_reading(self._home, validated(Reading, {"date": self._home.today, "m3": self.field.value()}).m3)

    def _answer(self) -> None:
        try:
            reading = self._typed()
            slip = slip_in_reading(self._home, reading)
        except Refused:
            self._show_use(self._overview.used_lately, self._last_reading())
            return
        if slip:
            self.say(self._caption(), "", slip.text, warning=True)
        else:
            self._show_use(used_lately(self._home, reading), Msg("It is not saved yet."))

    def _caption(self) -> str:
        return tr("Used since the invoice") if self._home.kept else tr("Used lately")

    def _last_reading(self) -> Text:
        readings = self._home.point.readings
        return Msg("The last reading: {m3} m³ on {day}.", m3=readings[-1].m3, day=readings[-1].date) if readings else ""

    def _show_use(self, used: PastBill | None, remark: Text) -> None:
        if used:
            self.say(self._caption(), about(used.gross), "", Joined(report.used_text(used), remark, by="\n"))
        else:
            self.say(self._caption(), "", tr("Type what the meter shows today."), remark)

    def _save(self) -> None:
        try:
            reading = self._typed()
            slip = slip_in_reading(self._home, reading)
        except Refused as refused:
            self.say(self._caption(), "", refused.text, warning=True)
            return
        if slip is None:
            self._store(reading)
            return
        ways: list[Action] = []
        if slip.meant is not None:
            ways.append((tr("Save {m3}", m3=slip.meant), partial(self._store, reading.but(m3=slip.meant))))
        if not slip.impossible:
            ways.append((tr("It is right"), partial(self._store, reading)))
        tell(self.window(), slip.text, *ways)

    def _store(self, reading: Reading) -> None:
        """It takes the place of one that was typed earlier today."""
        points, home = Homes(self._shell.workspace).points, self._home
        earlier = [old for old in home.stored.point.readings if (old.date, old.meter) == (reading.date, reading.meter)]
        points.add_reading(home.key, given(reading), overwrite=True)
        self.field.set_value(None)
        undo = partial(points.replace_readings, home.key, [reading], earlier)
        self._shell.data_changed(tr("The reading is saved."), undo)

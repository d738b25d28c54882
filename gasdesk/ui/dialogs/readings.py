"""A reading typed or mended, and a meter replaced."""

from collections.abc import Callable
from datetime import date

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.billing.request import Reading
from gasdesk.points.point import Point
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.ui.contract_fields import Rows, source_field
from gasdesk.ui.errands import EditReading
from gasdesk.ui.kit.dialog import FormDialog, ask
from gasdesk.ui.kit.fields import ChoiceField, DateField, NumberField, TextField
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.shell import Shell


def _about(point: Point, before: Reading | None = None) -> Text:
    """Whose it is, and the reading before."""
    last = next((r for r in reversed(point.readings) if r != before and (not before or r.date < before.date)), None)
    name = Joined(point.details.name, point.details.customer, by=", ")
    return Joined(f"{name}.", Msg("The reading before: {m3} m³ on {day}.", m3=last.m3, day=last.date) if last else "")


def edit_reading(shell: Shell, errand: EditReading) -> None:
    points, (key, reading, values, done) = DeliveryPoints(shell.workspace), errand

    def take(data: JsonObject) -> None:
        points.add_reading(key, data, reading)
        done()

    def swap() -> None:
        dialog.reject()
        replace_meter(shell, key, done)

    dialog = FormDialog(shell.window(), tr("Reading"), take)
    meter = TextField("meter", tr("Meter"), "" if reading else tr("Blank for the one in place."))
    rows = dialog.form.laid_out(
        [NumberField("m3", tr("Reading, m³")), DateField("date", tr("Date"))], [meter, source_field("source")]
    )
    about = Label(_about(points.ledger.context(key).point, reading), "muted")
    dialog.lay_out(about, *rows, None, action=tr("Save"), extra=[button(tr("The meter was replaced…"), swap, "link")])
    dialog.form.load((given(reading) if reading else {}) | dict(values))
    dialog.setMinimumWidth(480)
    dialog.open()


def replace_meter(shell: Shell, key: int, done: Callable[[], object]) -> None:
    points = DeliveryPoints(shell.workspace)
    point = points.ledger.context(key).point

    def take(data: JsonObject) -> None:
        points.replace_meter(key, data)
        done()

    rows: Rows = [
        [DateField("date", tr("Date")), NumberField("last_m3", tr("The old meter's last reading"))],
        [TextField("meter", tr("The new meter's number")), NumberField("first_m3", tr("Its first reading"))],
    ]
    if several := point.meters.side_by_side(date.max):
        rows.insert(0, ChoiceField("old_meter", tr("The old meter"), [(name, name or "–") for name in several]))
    new = point.meters.unrecorded()
    about = _about(point, None if new is None else point.meters.series[new][0])
    ask(shell.window(), tr("Meter replacement"), rows, take, {"meter": new}, about)

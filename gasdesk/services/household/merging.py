"""Two homes that are one house, made one."""

from gasdesk.base.problems import refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Msg
from gasdesk.household.home import Home
from gasdesk.points.readings import check_not_taken
from gasdesk.services.household.homes import Homes, Undo
from gasdesk.services.household.invoices import Invoices
from gasdesk.services.workspace import Workspace


def merge(workspace: Workspace, key: int, into: int) -> Undo:
    """Move a home's invoices, readings and payments into another, and delete it. All of it is done, or none."""
    invoices = Invoices(workspace)
    homes = invoices.homes
    steps_back: list[Undo] = []
    with homes.transaction():
        source = homes.load(key)
        if source.stored.point.handovers or source.stored.point.details.opening_balance:
            text = Msg("{home} has changed hands or has an opening balance. Merge the other home into it instead.")
            raise refusal("into", text(home=source.name))
        for invoice in source.documents:
            keeping = invoices.keep(into, invoice, invoices.store.file(key, invoice.key))
            if keeping.undo:
                steps_back.append(keeping.undo)
        steps_back.append(_copy_readings(homes, source, homes.load(into)))
        steps_back.append(_copy_facts(homes, source, homes.load(into)))
        steps_back.append(homes.delete(key))
        steps_back.append(_copy_payments(homes, source, homes.load(into)))

    def undo() -> None:
        with homes.transaction():
            for step_back in reversed(steps_back):
                step_back()

    return undo


def _copy_readings(homes: Homes, source: Home, target: Home) -> Undo:
    """Where either home has no number for its one meter, the readings are taken as of the target's meter."""
    meters, known = target.point.meters, {(reading.date, reading.m3) for reading in target.point.readings}
    has_one_meter = len(source.point.meters.series) == 1
    readings = []
    for reading in source.stored.point.readings:
        in_place = meters.latest_on(reading.date)
        if has_one_meter and meters.series and not (reading.meter and in_place):
            reading = reading.but(meter=in_place)
        if (reading.date, reading.m3) not in known:
            check_not_taken(target.point, reading, replacing=None)
            readings.append(reading)
    homes.points.put_readings(target.key, readings)
    return lambda: homes.points.delete_readings(target.key, readings)


def _copy_facts(homes: Homes, source: Home, target: Home) -> Undo:
    """Where both homes say something, the target's word stays."""
    targets_word = homes.described(target)
    homes.describe(target.key, homes.described(source) | targets_word)
    homes.store.put(target.key, given(source.facts) | given(target.facts))

    def undo() -> None:
        homes.describe(target.key, targets_word)
        homes.store.put(target.key, given(target.facts))

    return undo


def _copy_payments(homes: Homes, source: Home, target: Home) -> Undo:
    """A payment of one day and amount in both homes is one payment."""
    journal = homes.points.ledger.journal
    in_target = [(payment.day, payment.amount) for payment in target.stored.payments]
    payment_ids = []
    for payment in source.stored.payments:
        if (payment.day, payment.amount) in in_target:
            in_target.remove((payment.day, payment.amount))
        else:
            tenant = target.point.tenancy_on(payment.day).number
            payment_ids.append(journal.put(target.key, payment._replace(id=0, tenant=tenant)))

    def undo() -> None:
        for payment_id in payment_ids:
            journal.delete_payment(payment_id)

    return undo

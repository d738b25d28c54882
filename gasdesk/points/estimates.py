"""Use that was not measured, by each seller's own ladder of methods, and the check of a customer's reading."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months, gas_hours
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Joined, Msg, Text, number
from gasdesk.billing.metering import Usage, moved
from gasdesk.billing.request import Reading
from gasdesk.billing.seasons import Profile, weight
from gasdesk.points.context import PointContext
from gasdesk.points.forecast import expected_use
from gasdesk.points.meters import NOT_READ, READINGS_REVERSED
from gasdesk.points.use import comparable_end, measured, used_between
from gasdesk.points.worked_answer import Answer

Estimate = tuple[Decimal, Text] | None


class Blank(NamedTuple):
    """The days to estimate, and what was really measured around them."""

    context: PointContext
    start: date
    end: date
    before: Usage | None
    after: Usage | None

    def scaled(self, usage: Usage | None, start: date, end: date, profile: Profile) -> Estimate:
        used = used_between(usage, start, end, self.context.profile) if start < end else None
        if used is None:
            return None
        days, known = weight(self.start, self.end, profile), weight(start, end, profile)
        m3 = rounding.share(used, days, known)
        if profile:
            days, known = rounding.places(days, 2), rounding.places(known, 2)
        text = Msg("From the readings of {start} – {end}: {used} m³ × {days} ÷ {known} days = {m3} m³.")
        text = text(start=start, end=end, used=used, days=days, known=known, m3=m3)
        return m3, Joined(text, self.context.season_note) if profile else text

    @property
    def year_ago(self) -> tuple[date, date]:
        return add_months(self.start, -12), add_months(self.end, -12)


def _last_year(blank: Blank) -> Estimate:
    used = used_between(blank.before, *blank.year_ago, blank.context.profile)
    return None if used is None else (used, Msg("The same days a year before took {m3} m³.", m3=used))


def _comparable(blank: Blank, profile: Profile = None) -> Estimate:
    """The comparable period is the same one a year before, or else the last that was measured."""
    found = blank.scaled(blank.before, *blank.year_ago, None)
    days = list(blank.before.known())[::-1] if blank.before and not found else []
    if first := comparable_end(days, blank.end - blank.start):
        return blank.scaled(blank.before, first, days[0], profile)
    return found


def _next_period(blank: Blank) -> Estimate:
    days = list(blank.after.known()) if blank.after else []
    last = comparable_end(days, blank.end - blank.start)
    return blank.scaled(blank.after, days[0], last, blank.context.profile) if last else None


def _capacity(blank: Blank) -> Estimate:
    capacity = blank.context.point.terms_on(blank.start).capacity_kwh_h
    if capacity is None:
        return None
    hours, factor = gas_hours(blank.start, blank.end), blank.context.factor(blank.start).value
    m3 = rounding.share(capacity, hours, factor)
    text = Msg("By the contracted capacity: {hours} h × {capacity} kWh/h ÷ {factor} = {m3} m³.")
    return m3, text(hours=hours, capacity=capacity, factor=factor, m3=m3)


def _forecast(blank: Blank) -> Estimate:
    try:
        found = expected_use(blank.context, blank.start, blank.end)
    except Refused:
        return None
    return found.m3, Joined(*found.working)


_STEPS: dict[str, tuple[Callable[[Blank], Estimate], Msg]] = {
    "last_year": (_last_year, Msg("the same days a year before")),
    "comparable": (_comparable, Msg("an earlier measured period")),
    "seasonal": (lambda blank: _comparable(blank, blank.context.profile), Msg("an earlier measured period")),
    "next_period": (_next_period, Msg("the next measured period")),
    "capacity": (_capacity, Msg("the contracted capacity")),
    "forecast": (_forecast, Msg("earlier readings or the declared use")),
}


def _by_ladder(blank: Blank, topic: str, *, beside_others: bool) -> tuple[Decimal, str, list[Text]]:
    """The m³, the method and its working. One of several meters can go only by its own readings."""
    context, lacking = blank.context, list[Text]()
    for step in getattr(context.tariff(blank.start).rules, topic):
        method, needs = _STEPS[step]
        for_the_whole_point = step == "capacity" or (step == "forecast" and blank.before is None)
        if not (beside_others and for_the_whole_point) and (found := method(blank)):
            working = [Msg("Not known: {what}.", what=lacking)] if lacking else []
            return found[0], step, [*working, context.cite(found[1], topic, blank.start)]
        lacking.append(needs)
    text = Msg("An estimate needs one of these, and none is known: {what}.", what=lacking)
    raise refusal("from", context.cite(text, topic, blank.start), missing=True)


def _of_meter(context: PointContext, opening: Reading, end: date, faulty: bool) -> tuple[Decimal, str, list[Text]]:
    point, start = context.point, opening.date
    beside_others, digits = len(point.meters.before(end)) > 1, point.details.dial_digits
    if beside_others:
        context = replace(context, point=replace(point, readings=point.meters.series[opening.meter]))
    sound = [reading for reading in context.point.readings if reading.source != "estimate"]
    before, after = [r for r in sound if r.date <= start], [r for r in sound if r.date >= end]
    blank = Blank(context, start, end, measured(before, digits), measured(after, digits))
    return _by_ladder(blank, "faulty_meter" if faulty else "missing_reading", beside_others=beside_others)


def _reading_after(opening: Reading, m3: Decimal, day: date, digits: int | None) -> Reading:
    dial = rounding.whole(opening.m3) + m3
    return Reading(date=day, m3=dial % 10**digits if digits else dial, meter=opening.meter, source="estimate")


def estimate(context: PointContext, start: date, end: date, faulty: bool) -> Answer:
    """Each meter's reading on `end`, when it is missing or the meter was faulty since the reading on `start`."""
    point, meters = context.point, context.point.meters
    if not meters.during(start, start):
        raise refusal("from", NOT_READ(day=start))
    if end <= start:
        raise refusal("to", READINGS_REVERSED)
    meters.check_replacements(start, end)
    real = {reading.meter for reading in meters.during(end, end) if reading.source != "estimate"}
    in_place = meters.before(end)
    wanted = [meter for meter in in_place if faulty or meter not in real]
    total, method, working, proposal = Decimal(0), "", list[Text](), []
    for meter in wanted or in_place:
        opening = next((r for r in meters.during(start, end - DAY) if r.meter == meter), None)
        if opening is None or opening.date not in (start, meters.series[meter][0].date):
            raise refusal("from", meters.not_read(start))
        m3, method, steps = _of_meter(context, opening, end, faulty)
        proposal.append(_reading_after(opening, m3, end, point.details.dial_digits))
        result = Msg("The reading on {day} is then {dial} m³.", day=end, dial=proposal[-1].m3)
        total, working = total + m3, [*working, *steps, Joined(f"{meter}:" * (len(in_place) > 1), result)]
    if not proposal:
        raise refusal("to", Msg("No meter is in place on {day}.", day=end))
    figures = {"m3": int(total), "reading": int(proposal[0].m3), "method": method}
    figures |= {"readings": {r.meter: int(r.m3) for r in proposal}} if len(in_place) > 1 else {}
    read = Msg("The meter was read on {day}. An estimate replaces that only if the meter was faulty.", day=end)
    answer = Answer(Msg("Estimated use"), f"{number(total)} m³", figures, working, proposal=proposal)
    return answer if wanted else replace(answer, obstacle=read, warnings=[read])


def missing_readings(context: PointContext, day: date) -> list[Reading]:
    """An estimate for each meter not read on that day: shared between two real readings, or else by the tariff."""
    meters, digits = context.point.meters, context.point.details.dial_digits
    meters.check_replacements(date.min, day)
    found = []
    for meter in meters.before(day):
        rows = [reading for reading in meters.readings if reading.meter == meter]
        opening = [reading for reading in rows if reading.date <= day][-1]
        if opening.date == day:
            continue
        if later := next((r for r in rows if r.date > day and r.source != "estimate"), None):
            used = moved(rounding.whole(opening.m3), rounding.whole(later.m3), digits) or Decimal(0)
            so_far, whole = (weight(opening.date, end, context.profile) for end in (day, later.date))
            m3 = rounding.share(used, so_far, whole)
        else:
            m3 = _of_meter(context, opening, day, False)[0]
        found.append(_reading_after(opening, m3, day, digits))
    if not found:
        raise refusal("date", Msg("There is no earlier reading to estimate from. Add the reading of {day}.", day=day))
    return found


def check_reading(
    context: PointContext, day: date, checked_on: date, checked_m3: Decimal, most_m3_h: Decimal
) -> Answer:
    """Sets the customer's reading on `day` against a later one, given the most that the appliances can draw."""
    given = next((r for r in context.point.readings if r.date == day and r.source == "customer"), None)
    if given is None:
        raise refusal("day", Msg("There is no customer's reading on {day}.", day=day))
    if checked_on < day:
        raise refusal("checked_on", Msg("The check reading cannot come before the customer's."))
    hours = gas_hours(day, checked_on)
    theirs, check, possible = rounding.whole(given.m3), rounding.whole(checked_m3), rounding.whole(most_m3_h * hours)
    digits = context.point.details.dial_digits
    if (step := moved(theirs, check, digits)) is None:
        dial, text = check, Msg("The check, {check} m³, is below the customer's {theirs} m³, so it takes its place.")
    elif step > possible:
        dial = check - possible if check >= possible else check - possible + 10 ** (digits or 0)
        text = Msg("The check, {check} m³, is above {theirs} + {possible} m³, so the reading is {check} − {possible}.")
    else:
        dial, text = theirs, Msg("The check, {check} m³, is within {theirs} + {possible} m³, so the reading stands.")
    working = [
        Msg(
            "At most {hours} h × {most} m³/h = {possible} m³ could be used in between.",
            hours=hours,
            most=most_m3_h,
            possible=possible,
        ),
        context.cite(text(check=check, theirs=theirs, possible=possible), "check_reading", day),
    ]
    corrected = None if dial == theirs else [given.but(m3=dial)]
    figures = {"reading": int(dial), "corrected": corrected is not None}
    return Answer(Msg("Reading on {day}", day=day), f"{number(dial)} m³", figures, working, proposal=corrected)

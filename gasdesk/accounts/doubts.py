"""What makes a bill or a correction doubtful. A doubtful one is saved only if a person accepts it."""

from collections.abc import Iterator
from datetime import date

from gasdesk.accounts.account import Account, not_billed
from gasdesk.accounts.proposals import Proposal
from gasdesk.base.days import DAY, add_months
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.notices import LATE_READING_ALLOWANCE, Notice
from gasdesk.points.usual_use import Usual, doubts_of_use

WARNINGS = {
    "sale_only": Msg("Without distribution."),
    "estimated_use": Msg("The use is estimated."),
    "forecast_use": Msg("The use is a forecast, not a measurement."),
    "estimated_factor": Msg("The factor is an estimate."),
    "statutory_factor": Msg("The factor is the statutory minimum."),
    "estimated_group": Msg("The group is an estimate."),
    "long_period": Msg("The period is longer than 12 months."),
    "over_a_month": Msg("The period is longer than a month."),
    "unusual_use": Msg("The use is unusual."),
    "far_more": Msg("The use is far above the usual."),
    "far_less": Msg("The use is far below the usual."),
    "above_tariff": Msg("A rate is above the tariff's maximum."),
    "closes_later": Msg("The period ends after the day of issue."),
    "issued_earlier": Msg("It is dated before the document that precedes it."),
    "no_distribution": Msg("Distribution was billed before, and is not now."),
    "unmetered_days": Msg("Some days had no meter."),
}
"""The few words that a saved document keeps of each of its notices and doubts, by their codes."""
_ABOUT_THE_USE = ("unusual_use", "far_more", "far_less", "group_mismatch")


def warnings_text(codes: tuple[str, ...]) -> Text:
    """Put a document's codes into words."""
    return Joined(*(WARNINGS[code] for code in dict.fromkeys(codes) if code in WARNINGS))


def doubts_about(
    account: Account, proposal: Proposal, usual: Usual | None, issued: date, last_issued: date | None
) -> list[Notice]:
    """List the doubts. `last_issued` is the day of the last document in the firm's books."""
    doubts = list(_about_the_day_of_issue(issued, last_issued))
    if not proposal.due.parts:
        return doubts
    about_the_bill = [
        *doubts_of_use(proposal.due.parts, usual),
        *_about_the_period(account, proposal, issued),
        *_about_distribution(account, proposal),
    ]
    if proposal.before is None:
        return [*_about_a_gap(account, proposal), *about_the_bill, *doubts]
    return [*(doubt for doubt in about_the_bill if _is_new(doubt, proposal)), *doubts]


def _is_new(doubt: Notice, correction: Proposal) -> bool:
    """A correction is not held back for what its bill was saved with, unless the figures in doubt have changed."""
    old, new = correction.old_figures, correction.due.figures
    if doubt.code == "far_less" and correction.due.request.readings[-1].source == "estimate":
        return False  # The closing estimate has given way to a real reading, so there is no reading to check.
    if doubt.code in _ABOUT_THE_USE:
        return new.m3 != old.m3
    if doubt.code not in old.notices:
        return True
    if doubt.code == "above_tariff":
        return new.rates != old.rates
    return new.m3 != old.m3


def _about_the_day_of_issue(issued: date, last_issued: date | None) -> Iterator[Notice]:
    if last_issued and issued < last_issued:
        text = Msg("Today is {today}, but the last document is of {day}. Check the computer's date.")
        yield Notice("issued_earlier", text(today=issued, day=last_issued))


def _about_a_gap(account: Account, proposal: Proposal) -> Iterator[Notice]:
    """Days before a saved bill may have been billed elsewhere."""
    for gap in account.gaps:
        if gap.start <= proposal.due.days.start < gap.end:
            yield Notice("gap", not_billed(gap))


def _about_the_period(account: Account, proposal: Proposal, issued: date) -> Iterator[Notice]:
    point, days = account.point, proposal.due.days
    opening, closing = point.read_on(days.start), point.read_on(days.end)
    is_large = proposal.due.parts[-1].spans[-1].placement.connection.large
    if is_large and days.end > add_months(days.start, 1) + LATE_READING_ALLOWANCE:
        yield Notice("over_a_month", Msg("Above 110 kWh/h, a period may be one month at most. Check the dates."))
    if closing > issued:
        yield Notice("closes_later", Msg("The closing reading is dated {day}, in the future.", day=closing))
    for removed_on, next_reading in point.meters.pauses:
        if removed_on < closing and opening < next_reading.date:
            text = Msg("No meter covers {first} – {last}, so no gas is billed for those days.")
            yield Notice("unmetered_days", text(first=removed_on, last=next_reading.date - DAY))


def _about_distribution(account: Account, proposal: Proposal) -> Iterator[Notice]:
    """A new row of terms that leaves distribution out is more often a slip than a new kind of contract."""
    if all(part.whole for part in proposal.due.parts):
        return
    earlier_bills = [bill for bill in account.standing if bill.end <= proposal.due.days.start]
    compared = proposal.before or (earlier_bills[-1] if earlier_bills else None)
    if compared and "sale_only" not in compared.figures.notices:
        text = Msg("Bill no. {number} had distribution, and this has none. Check the contract.")
        yield Notice("no_distribution", text(number=account.label(compared.bill_number)))

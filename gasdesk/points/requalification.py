"""A point's next group by its last reading, set beside its present one."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.catalog.model import ANY_GROUP
from gasdesk.points.context import PointContext
from gasdesk.points.point import TermsRow
from gasdesk.points.qualification import next_group


class Regrouping(NamedTuple):
    key: int
    point: str
    customer: str
    old: str = ""
    new: str = ""
    annual_m3: int | None = None
    start: date | None = None
    text: Text = ""
    terms: TermsRow | None = None
    """Only where the group changes."""


def _both(ours: str, theirs: str | None, with_distribution: bool) -> str:
    names = [ours, theirs if with_distribution or ours == ANY_GROUP else None]
    return " / ".join(dict.fromkeys(name for name in names if name and name != ANY_GROUP))


def groups_on(context: PointContext, day: date) -> str:
    """The seller's, and the operator's where that is billed and differs: `WS / W-2.1`."""
    placement, terms = context.span(day).placement, context.point.row_on(day).terms
    return _both(placement.group.name, placement.operator_group, terms.distribution is not None)


def regrouping(account: Account, by: date) -> Regrouping:
    """The qualifying reading is the operator's last by that day, or else the last real one.

    Where there are bills it must be a billed one, since a later one may yet turn out to be a slip.
    """
    by = min(by, account.billed_to or by) if account.standing else by
    point, context = account.point, account.context
    found = Regrouping(point.id, point.details.name, point.details.customer)
    real = [r for r in point.readings if r.date <= by and r.source != "estimate" and point.meters.is_read(r.date)]
    if not real:
        return found._replace(text=Msg("The point has no readings. Add its first."))
    qualifying = max(real, key=lambda r: (r.source == "operator" and (by - r.date).days <= 366, r.date)).date
    try:
        answer = next_group(context, qualifying)
        figures, start = answer.figures, answer.figures["from"]
        found = found._replace(old=groups_on(context, start))
        if figures["method"] in (None, "declared", "typical"):
            return found._replace(text=Msg("The readings are too few to give a yearly use."))
        new = _both(figures["group"], figures["operator_group"], point.terms_on(start).distribution is not None)
    except Refused as refused:
        return found._replace(text=refused.problems[0].text)
    found = found._replace(new=new, annual_m3=int(Decimal(figures["annual_m3"])), start=start)
    if new == found.old or not isinstance(answer.proposal, TermsRow):
        return found._replace(start=None)
    billed = account.standing and start < account.standing[-1].end
    late = Msg("Saved bills after that day will need a correction.") if billed else ""
    return found._replace(text=Joined(*answer.warnings, late), terms=answer.proposal)

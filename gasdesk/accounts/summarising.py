"""An account as lines of the books, one for each of its customers."""

from contextlib import suppress
from datetime import date

from gasdesk.accounts import chain
from gasdesk.accounts.account import Account
from gasdesk.accounts.summary import Summarised, Summary
from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.problems import Refused
from gasdesk.points.requalification import groups_on


def summarise(account: Account, today: date) -> list[Summarised]:
    point, details, found = account.point, account.point.details, []
    faults = len(chain.faults(account))
    for number, who, start, end in point.tenancies:
        former, ended = number < len(point.handovers), None if end == date.max else point.read_on(end)
        last = next((r for r in reversed(point.readings) if r.date <= (ended or date.max)), None)
        own = [entry for entry in account.standing if entry.tenant == number]
        billed_to = point.read_on(own[-1].end) if own else None if number else details.billed_to
        groups = own[-1].figures.group if own else ""
        known = [*(c.start for c in point.terms_rows if c.start), *([last.date] if last else [])]
        with suppress(Refused):
            groups = groups_on(account.context, max(min(max(known, default=today), end - DAY), start))
        line = Summary(
            key=point.id,
            tenant=number,
            point=details.name,
            customer=who.customer,
            groups=groups,
            read_on=last.date if last else None,
            dial=rounding.whole(last.m3) if last else None,
            billed_to=billed_to,
            balance=account.balance(number),
            ended=ended,
            former=former,
            faults=0 if former else faults,
            account=who.account,
            address=who.postal_address or details.address,
            opened=None if number else details.billed_to,
        )
        words = [details.name, who.customer, details.address, who.tax_id, details.meter, *point.meters.series]
        found.append(Summarised(line, account.unpaid(number), " ".join(words)))
    return found

"""The warning that a seller's or an operator's known rates are about to end."""

from collections.abc import Iterable
from functools import partial

from gasdesk.base import clock
from gasdesk.base.days import Month
from gasdesk.base.words import Msg, tr
from gasdesk.catalog.model import Company
from gasdesk.services.firm import companies_in_use
from gasdesk.ui import errands
from gasdesk.ui.kit.widgets import Banner
from gasdesk.ui.shell import Shell


def warn_of_endings(shell: Shell, banner: Banner, companies: Iterable[Company]) -> None:
    """Name the first whose rates end by the end of next month, or hide the banner."""
    today = clock.today()
    ending = [company for company in companies if company.published and company.last < Month.of(today).plus(1).end]
    if not ending:
        banner.hide()
        return
    first = min(ending, key=lambda company: company.last)
    if first.last < today:
        text = Msg("The known rates of {seller} ended on {day}.")
    else:
        text = Msg("The known rates of {seller} end on {day}.")
    copy = partial(shell.ask, errands.CopyTariff(max(first.published, key=lambda tariff: tariff.end)))
    banner.say(text(seller=first.name, day=first.last), (tr("Add the next tariff…"), copy))


def warn_of_own_tariffs(shell: Shell, banner: Banner) -> None:
    """A firm is warned only of those that it bills by."""
    warn_of_endings(shell, banner, companies_in_use(shell.workspace))

"""All that a home's own page says: the costs ahead, the last two years, and what has changed."""

from typing import NamedTuple

from gasdesk.base.problems import Refused
from gasdesk.household.changes import PriceChange, last_price_change
from gasdesk.household.home import Home
from gasdesk.household.meter import used_lately
from gasdesk.household.months import Year, last_two_years
from gasdesk.points.difference import PastBill
from gasdesk.points.outlook import Outlook


class Overview(NamedTuple):
    """Each part is None while too little is known for it."""

    home: Home
    outlook: Outlook | None
    obstacle: Refused | None
    """Why there is no outlook."""
    used_lately: PastBill | None
    years: tuple[Year, Year] | None
    price_change: PriceChange | None


def overview(home: Home) -> Overview:
    """Work out as much as the home's record allows. Readings that do not fit together leave only the obstacle."""
    try:
        home.point.meters.check_fit()
    except Refused as refused:
        return Overview(home, None, refused, None, None, None)
    outlook, obstacle = None, None
    try:
        outlook = home.outlook
    except Refused as refused:
        obstacle = refused
    price_change = last_price_change(home, outlook.next_bill if outlook else None)
    return Overview(home, outlook, obstacle, used_lately(home), last_two_years(home), price_change)

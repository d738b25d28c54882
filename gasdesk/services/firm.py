"""The firm's settings and its logo."""

from pathlib import Path

from gasdesk.accounts.firm import Firm
from gasdesk.base.files import MEGABYTE, read_bytes
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given, salvaged, validated
from gasdesk.billing.conversion import checked
from gasdesk.billing.network import operator_of
from gasdesk.billing.terms import Distribution
from gasdesk.catalog.model import Company
from gasdesk.report.letterhead import as_logo
from gasdesk.services.workspace import Workspace
from gasdesk.store.firm import FirmStore
from gasdesk.store.points import PointStore

LARGEST_LOGO = 20 * MEGABYTE


def stored_firm(workspace: Workspace) -> Firm:
    """Return the firm's settings. One that was damaged by hand counts as not given."""
    return salvaged(Firm, FirmStore(workspace.database).details())


def firm_for_previews(workspace: Workspace) -> Firm:
    """The same, or no firm if the database cannot be read. Bills can be worked out without one, but not saved."""
    try:
        return stored_firm(workspace)
    except Refused:
        return Firm()


def companies_in_use(workspace: Workspace) -> list[Company]:
    """List the sellers and the operators whose tariffs the firm bills by."""
    firm, catalog = stored_firm(workspace), workspace.catalog
    names = PointStore(workspace.database).companies_in_use() | {firm.seller, firm.operator}
    names |= {tariff.file.company for key, tariff in catalog.tariffs.items() if key in names}
    companies: list[Company] = [*catalog.sellers.values(), *catalog.operators.values()]
    return [company for company in companies if company.id in names]


def _checked(workspace: Workspace, data: JsonMapping) -> Firm:
    firm, catalog = (
        validated(Firm, {key: value for key, value in data.items() if value not in (None, "")}),
        workspace.catalog,
    )
    if firm.factor is not None:
        checked(firm.factor, catalog.law, None, "factor")
    if firm.seller:
        firm = firm.but(seller=catalog.seller(firm.seller).id)
    try:
        operator, area = operator_of(Distribution(operator=firm.operator, area=firm.area), catalog)
    except Refused as refused:
        raise Refused(*(p._replace(field=p.field.rpartition(".")[2]) for p in refused.problems)) from None
    return firm.but(operator=operator and operator.id, area=area)


def set_firm(workspace: Workspace, data: JsonMapping, logo: Path | None = None, *, keep_logo: bool = True) -> Firm:
    """`data` is all of it. Bills that are saved keep what they were saved with."""
    firm = _checked(workspace, data)
    picture = None if keep_logo else b""
    if logo:
        picture = as_logo(read_bytes(logo, LARGEST_LOGO), str(logo))
    with workspace.database.transaction():
        FirmStore(workspace.database).put(given(firm), picture)
        if firm.calorific_area:
            PointStore(workspace.database).give_area(firm.calorific_area)
    return firm

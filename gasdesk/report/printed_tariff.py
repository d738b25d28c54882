"""A tariff that was read, for checking against its text."""

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Text, tr
from gasdesk.billing import explain
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.catalog.earlier import change, previous_value
from gasdesk.catalog.excise import excise_doubt
from gasdesk.catalog.odd_figures import odd_figures
from gasdesk.catalog.printed import PrintedRate
from gasdesk.catalog.printed_draft import Draft
from gasdesk.report.document import Document, Table, facts, notes, row


def reading_doubts(draft: Draft) -> list[str]:
    """The missing figures first."""
    missing: dict[str, list[str]] = {}
    for rate in draft.rates:
        if rate.value is None:
            missing.setdefault(rate.component, []).append(" ".join(filter(None, (rate.group, rate.area))))
    text = Msg("The {rate} of {groups} is missing, or covered by a stamp. Type it in if you know it.")
    gaps: list[Text] = [text(rate=COMPONENT_NAMES[key], groups=groups) for key, groups in missing.items()]
    return list(dict.fromkeys(map(str, gaps + draft.doubts)))


def _all_doubts(draft: Draft) -> list[str]:
    rows = draft.data["rates"]
    return list(filter(None, map(str, [*odd_figures(rows), *reading_doubts(draft), excise_doubt(rows)])))


def _rate_data(rate: PrintedRate) -> JsonObject:
    data = {key: getattr(rate, key) for key in ("component", "group", "area", "value", "quote")}
    more = {"operator_group": rate.operator_group, "to": rate.last}
    return data | more if rate.ceiling or rate.operator_group else data


def draft_data(draft: Draft) -> JsonObject:
    data, rates = draft.data, [rate for rate in draft.rates if rate.value is not None]
    names = dict.fromkeys(rate.group for rate in draft.rates)
    return {key: data.get(key) for key in ("kind", "company_name", "name", "from", "to")} | {
        "threshold_unit": data.get("threshold_unit", "m3"),
        "groups": data.get("groups") or [{"name": name} for name in names],
        "rates": [_rate_data(rate) for rate in rates if not rate.ceiling],
        "ceilings": [_rate_data(rate) for rate in rates if rate.ceiling],
        "doubts": _all_doubts(draft),
    }


def draft_document(draft: Draft) -> Document:
    data, rows = draft.data, []
    for rate, typed in zip(draft.rates, data["rates"], strict=True):
        old = previous_value(draft.previous, typed)
        where = " · ".join(filter(None, (rate.area, rate.group, rate.operator_group, tr("ceiling") * rate.ceiling)))
        name = f"{COMPONENT_NAMES[rate.component]}, {explain.units(rate.component)[1]}"
        rows.append(row(where, name, rate.value, old, change(old, rate.value), note=rate.quote))
    head = facts(
        (tr("Operator") if data["kind"] == "operator" else tr("Seller"), data.get("company_name")),
        (tr("From"), data.get("from")),
        (tr("To"), data.get("to")),
        (tr("Previous tariff"), draft.previous and draft.previous.title),
    )
    table = Table([tr("Group"), tr("Rate"), tr("Net"), tr("Previously"), "%"], "llrrr", rows)
    return Document(data["name"], "", [*[head] * bool(head.pairs), table, *notes(_all_doubts(draft), tone="warning")])

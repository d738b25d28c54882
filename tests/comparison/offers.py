"""Made-up offers and tariffs."""

from datetime import date

from gasdesk.catalog.drafts import rate_row


def own(workspace, key, rates, *, first=date(2025, 1, 1), last=date(2027, 12, 31), **more):
    rows = [row if isinstance(row, dict) else rate_row(*row) for row in rates]
    head = {"format": 1, "id": f"own-{key}", "kind": "offer", "company": f"own-{key}", "company_name": key, "name": key}
    return workspace.own.save(head | {"from": first, "to": last, "rates": rows} | more)


def promo(workspace, months=12):
    """17 gr/kWh at first, then 25, with 10 zł a month and a bonus of 100 zł."""
    rates = [("price", 25), ("subscription", 10), ("one_off", -100)]
    return own(workspace, "promo", rates, promotion={"months": months, "price": 17})


def dearer_nida(workspace, first=date(2027, 1, 1)):
    """21 gr/kWh and 15 zł, after 19 gr/kWh."""
    names = {"kind": "tariff", "company": "nida-media", "company_name": "Nida Media", "based_on": "nida-media-2"}
    return own(workspace, "nida-3", [("price", 21), ("subscription", 15)], first=first, **names)

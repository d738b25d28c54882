"""Points for the tests of accounts. Unless a test says otherwise: Nida Media, WS, factor 11.312, the sale alone."""

import gasdesk

NIDA = {"seller": "nida-media", "factor": "11.312"}


def point(*pairs, name="A", terms=None, **details):
    """Dates are like "03-01", of 2026."""
    made = gasdesk.DeliveryPoint(name).create(NIDA if terms is None else terms, **details)
    read(made, *pairs)
    return made


def day(text):
    return text if len(text) == 10 else f"2026-{text}"


def read(made, *pairs, **more):
    for when, m3 in pairs:
        made.add_reading({"date": day(when), "m3": m3, **more})


def mend(made, when, m3, **more):
    made.add_reading({"date": day(when), "m3": m3, **more}, replace=True)


def request(made, start, end):
    return made.request(day(start), day(end))


def save(made, start, end, **more):
    return made.save_bill(request(made, start, end) | more)


def balance(made):
    return str(made.account()["balance"])


def billed_m3(made):
    return sum(bill["m3"] for bill in made.account()["standing"])


def rows(month, *keys, **options):
    found = gasdesk.run(f"2026-{month}", **options)["rows"]
    return [tuple(None if row[key] is None else str(row[key]) for key in keys) for row in found]


def fault_codes():
    return [fault["code"] for fault in gasdesk.verify_points()["faults"]]

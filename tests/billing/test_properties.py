from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from gasdesk.base import jsontext
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given as as_data
from gasdesk.base.words import LANGUAGES, speaking
from gasdesk.billing.classification import classify
from gasdesk.billing.conversion import no_values
from gasdesk.billing.engine import calculate
from gasdesk.comparison.ranking import compare
from gasdesk.report.bill import bill_data, bill_document
from gasdesk.report.comparison import comparison_document
from gasdesk.services.bills import draft_from
from gasdesk.services.calculation import Calculation, parse_request
from tests.support import INVOICE, NIDA, readings

DAYS = st.dates(date(2022, 1, 1), date(2027, 1, 1))
TERMS = {"seller": "pgnig", "annual_m3": 2000, "factor": "11.312", "distribution": {"variable": 5, "fixed": 40}}


@st.composite
def series(draw, most=2):
    days = sorted(draw(st.sets(DAYS, min_size=2, max_size=most)))
    return list(zip(days, sorted(draw(st.integers(0, 99_999)) for _ in days), strict=True))


def bill_of(pairs, catalog, **more):
    return calculate(parse_request(TERMS | {"readings": readings(*pairs)} | more), catalog)


@given(pairs=series(most=4))
def test_split_volumes_add_up(pairs, catalog):
    bill = bill_of(pairs, catalog)
    for kind in ("fuel", "distribution_variable"):
        parts = [line for line in bill.lines if line.kind == kind]
        assert sum(line.m3 for line in parts) == pairs[-1][1] - pairs[0][1]
        assert all(line.m3 >= 0 for line in parts)
        assert all(one.end == other.start for one, other in pairwise(parts))


@given(pairs=series(most=6))
def test_consecutive_bills_charge_each_month_once(pairs, catalog):
    start, end = pairs[0][0], pairs[-1][0]
    firsts = sum((start + timedelta(offset)).day == 1 for offset in range((end - start).days))
    for kind in ("subscription", "distribution_fixed"):
        lines = [line for pair in pairwise(pairs) for line in bill_of(pair, catalog).lines if line.kind == kind]
        assert sum(line.quantity for line in lines) == firsts


@given(pairs=series(), per_line=st.booleans(), first=st.booleans(), last=st.booleans())
def test_lines_add_up_to_the_total(pairs, per_line, first, last, catalog):
    result = bill_data(bill_of(pairs, catalog, vat_per_line=per_line, contract_start=first, contract_end=last))
    assert sum(line["net"] for line in result["lines"]) == result["net"] == result["gross"] - result["vat"]
    exact = sum(line["net"] * line["vat_rate"] / 100 for line in result["lines"])
    assert abs(exact - result["vat"]) <= Decimal("0.005") * len(result["lines"])


@given(pairs=series(most=4), data=st.data())
def test_the_order_of_readings_does_not_matter(pairs, data, catalog):
    assert bill_of(data.draw(st.permutations(pairs)), catalog).totals == bill_of(pairs, catalog).totals


WORDS = [
    "pgnig",
    "tauron",
    "one",
    "one-3",
    "psg-14",
    "psg",
    "WA",
    "W-5",
    "W-0",
    "S-2.1",
    "WR",
    "Lw",
    "heating",
    "",
    "—",
]
LEAVES = st.one_of(
    st.none(), st.booleans(), st.integers(-5, 300), st.integers(), st.floats(), st.text(max_size=8),
    st.sampled_from([*WORDS, "11.3", "9.1", "1e999", "late_answer", "quality", "resumption"]),
    st.dates(date(1990, 1, 1), date(2100, 12, 31)).map(str), DAYS.map(str),
)  # fmt: skip
INNER = ["date", "m3", "meter", "kind", "price", "subscription", "area", "operator", "variable", "fixed", "from"]
INNER += ["group", "filed", "answered", "amount", "net", "kwh_m3", "gross"]
RECORDS = st.dictionaries(st.sampled_from(INNER), LEAVES, max_size=3)
CHANGES = st.dictionaries(
    st.sampled_from(list(Calculation.model_fields)),
    st.one_of(LEAVES, RECORDS, st.lists(RECORDS, max_size=3)),
    max_size=3,
)


@given(base=st.sampled_from([INVOICE, NIDA, TERMS]), changes=CHANGES, code=st.sampled_from(LANGUAGES))
def test_any_request_gives_a_result_or_a_reason(base, changes, code, catalog):
    data, today = base | changes, date(2026, 12, 20)
    ways = (
        lambda: bill_document(draft_from(data, catalog).finished()),
        lambda: classify(parse_request(data), catalog, today),
        lambda: comparison_document(compare(parse_request(data), catalog, no_values, today)),
    )
    for way in ways:
        with speaking(code):
            try:
                assert way()
            except Refused as refused:
                assert refused.errors and all(
                    error["field"] and "{" not in error["text"][:1] for error in refused.errors
                )


@given(changes=CHANGES)
def test_a_request_survives_being_saved(changes):
    try:
        request = parse_request(INVOICE | changes)
    except Refused:
        return
    assert parse_request(jsontext.loads(jsontext.dumps(as_data(request)), "request")) == request


@given(st.one_of(st.text(), st.text('{}[]":,0123456789e.-aN '), st.just("[" * 100_000), st.just("9" * 10_000)))
def test_any_text_is_json_or_is_refused(text):
    try:
        assert not isinstance(jsontext.loads(text, "request"), float)
    except Refused as refused:
        assert refused.errors[0]["field"] == "request"

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gasdesk.base.days import Month, gas_hours
from gasdesk.base.files import safe_name
from gasdesk.base.parsing import parse_date, parse_flag, parse_month, parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.words import LANGUAGES, day, money, number, polish_order, speaking

NUMBERS = {
    "11,45": "11.45",
    "11.45": "11.45",
    "10 213": "10213",
    "10\u00a0213": "10213",
    "10\u202f213,5": "10213.5",
    "0,25": "0.25",
    "1.234,56": "1234.56",
    "1,234.56": "1234.56",
    "1.234.567": "1234567",
    "805 m³": "805",
    "11,402 kWh/m3": "11.402",
    "−69,92 zł": "-69.92",
    "11,": "11",
}
DATES = ["25.02.2025", "2025-02-25", "25.2.2025 r.", "25 lutego 2025", "25 II 2025", "Feb 25, 2025", "20250225"]
DATES += ["2025/02/25", "25-02-2025 06:00", "2025-02-24T23:10:00.000Z", " 25.02.2025r. "]


@pytest.mark.parametrize(("text", "value"), NUMBERS.items())
def test_numbers_as_people_write_them(text, value):
    assert parse_number(text) == Decimal(value)


@pytest.mark.parametrize("bad", ["", "abc", "NaN", "inf", "1e5", "1,2,3", "12 34", "²", "9" * 30, True, None, [1]])
def test_what_is_not_a_number_is_refused(bad):
    with pytest.raises(Invalid):
        parse_number(bad)


@pytest.mark.parametrize("text", DATES)
def test_dates_as_people_write_them(text):
    assert parse_date(text) == date(2025, 2, 25)


@pytest.mark.parametrize("bad", ["30.02.2025", "25.02.25", "0001-01-01", "9999-12-31T23:59:00Z", "25.02", 20250225])
def test_what_is_not_a_date_is_refused(bad):
    with pytest.raises(Invalid):
        parse_date(bad)


@pytest.mark.parametrize("text", ["2026-01", "01.2026", "1/2026", "styczeń 2026", "STY-26", "I 2026", "15.01.2026"])
def test_months_as_people_write_them(text):
    assert parse_month(text) == Month(2026, 1)


ANYTHING = st.one_of(
    st.text(),
    st.text("0123456789 .,-/:TZ+re"),
    st.integers(),
    st.floats(),
    st.decimals(),
    st.dates(),
    st.datetimes(),
    st.none(),
    st.just("1 " * 100_000),
)


@pytest.mark.parametrize(
    ("parse", "kind"), [(parse_number, Decimal), (parse_date, date), (parse_month, Month), (parse_flag, bool)]
)
@given(value=ANYTHING)
def test_any_input_gives_a_value_or_a_reason(parse, kind, value):
    try:
        assert isinstance(parse(value), kind)
    except Invalid as error:
        assert 10 < len(str(error.text)) < 200


@given(st.decimals(-(10**9), 10**9, places=3), st.dates(date(1990, 1, 1), date(2100, 1, 1)), st.sampled_from(LANGUAGES))
def test_what_is_shown_can_be_typed_back(value, when, code):
    with speaking(code):
        assert (parse_number(number(value)), parse_date(day(when))) == (value, when)


def test_polish_money():
    with speaking("pl"):
        assert money(Decimal("3479.29")) == "3\u00a0479,29\u00a0zł"


def test_polish_order():
    names = ["Lublin", "Łódź", "Mielec", "Zamość", "Źródła", "Żary"]
    assert sorted(names) != names == sorted(set(names), key=polish_order)


def test_hours_follow_the_clocks():
    assert (gas_hours(date(2026, 3, 1), date(2026, 4, 1)), gas_hours(date(2026, 10, 1), date(2026, 11, 1))) == (
        743,
        745,
    )


@given(st.text())
def test_a_file_name_stays_in_its_folder(text):
    name = safe_name(text)
    assert name and not set(name) & set('/\\.:*?"<>|\0') and len(name.encode()) <= 210

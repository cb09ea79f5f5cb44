import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbplan.report import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (-0.0, "0"),
        (1234.5, "1,230"),
        (100, "100"),
        (0.045678, "0.0457"),
        (-7.891e6, "−7.89 million"),
        (999_600, "1 million"),
        (2.5e9, "2.5 billion"),
        (3e-9, "3e-09"),
        (math.nan, "–"),
        (math.inf, "–"),
        (None, "–"),
    ],
)
def test_numbers_have_three_significant_figures(value, text):
    assert wording.number(value) == text


@given(st.floats(1e-5, 9e5))
def test_a_number_reads_back_to_within_its_rounding(value):
    assert float(wording.number(value).replace(",", "")) == pytest.approx(value, rel=0.005)


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [
        (20000, "GBP 2014-15", "£20,000"),
        (-1500, "$", "−$1,500"),
        (12, "KES", "12 KES"),
        (12, "2019 dollars", "12"),
        (12, "", "12"),
    ],
)
def test_money(amount, currency, text):
    assert wording.money(amount, currency) == text


@pytest.mark.parametrize(
    ("three", "text"),
    [
        ((1234, 567, 2891), "1,200 (570 to 2,900)"),
        ((1234, 1201, 1288), "1,230 (1,200 to 1,290)"),
        ((1234, 1234, 1234), "1,230"),
        ((1.7e6, -5.6e5, 3.7e6), "1.7 million (−0.56 to 3.7 million)"),
        ((0, -5e-12, 5e-12), "0"),
        ((-112.2, -131.4, -93.2), "−112 (−131 to −93)"),
        ((5, math.nan, math.nan), "5"),
    ],
)
def test_a_wide_interval_costs_a_digit_and_a_point_has_none(three, text):
    assert wording.estimate(*three) == text


def test_chances_never_claim_certainty():
    assert [wording.chance(share) for share in (0, 0.004, 0.456, 0.996, 1)] == [
        "<1%",
        "<1%",
        "46%",
        ">99%",
        ">99%",
    ]


def test_percentages():
    assert wording.percent(54.6, 3.21, 99.7) == "55% (3.2% to 99.7%)"


def test_titles_within_sentences_keep_their_abbreviations():
    assert [wording.inline(t) for t in ("Deaths from TB", "TB deaths", "QALYs")] == [
        "deaths from TB",
        "TB deaths",
        "QALYs",
    ]


def test_a_date_is_told_from_an_amount_a_year():
    titles = ("Year of the fastest rise", "Cost per year", "Births a year", "Cost of a test")
    assert [wording.is_year(2008.4, title) for title in titles] == [True, False, False, False]
    assert [wording.literature(2004, 2018, title) for title in titles[:2]] == [
        "2004 to 2018",
        "2,000 to 2,020",
    ]


def test_strata_in_words():
    assert wording.stratum_title("age=5-14;location=outer_islands") == "Age 5-14, Outer Islands"

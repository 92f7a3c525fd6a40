"""Dates, times and numbers, as they are typed."""

from datetime import date, timedelta

import pytest

from app.sheets.cells import BadCell, whole_number
from app.sheets.dates import DateOrder, Dates, OrderUnknown
from app.sheets.times import Times

pytestmark = pytest.mark.usefixtures("app")

DAYS = [date(2037, 7, 10), date(2037, 7, 11)]


def dated(cell, *others, order=None):
    return Dates([cell, *others], order, "Europe/Amsterdam", DAYS).read(cell, 2)


@pytest.mark.parametrize(
    "cell",
    [
        "2037-07-10",
        "2037/7/10",
        "20370710",
        "10 July 2037",
        "July 10th, 2037",
        "10-Jul-37",
        "10. Juli 2037",
        "vrijdag 10 juli",
        "Friday",
        "Fr., 10.07.2037",
        "Fri 7/10",
        "50231",
    ],
)
def test_dates(cell):
    assert dated(cell).day == date(2037, 7, 10)


@pytest.mark.parametrize(
    "cell",
    [
        "2037-07-10 18:30:00",
        "2037-07-10T18:30",
        "2037-07-10T16:30:00.000Z",
        "2037-07-10 17:30+01:00",
        "10 Jul 2037, 6:30 PM",
        "10 juli 18:30",
        "10 juli 2037 om 18.30 uur",
        "Fri 18:30",
        "50231.7708333",
    ],
)
def test_dates_with_a_time(cell):
    assert (dated(cell).day, dated(cell).time) == (date(2037, 7, 10), timedelta(hours=18.5))


@pytest.mark.parametrize("cell", ["2037-02-30", "31/31/2037", "Saturday 10 July 2037", "Monday", "soon", "0001-01-01"])
def test_what_is_no_date(cell):
    with pytest.raises(BadCell):
        dated(cell)


def test_the_column_settles_the_order_before_the_option_does():
    assert dated("03/04/2037", "13/04/2037", order=DateOrder.MONTH_FIRST).day == date(2037, 4, 3)
    assert dated("03/04/2037", "04/13/2037").day == date(2037, 3, 4)
    assert dated("03/04/2037", order=DateOrder.MONTH_FIRST).day == date(2037, 3, 4)
    assert dated("04/04/2037").day == date(2037, 4, 4)


@pytest.mark.parametrize("others", [(), ("2037-04-13",), ("13/04/2037", "04/13/2037")])
def test_an_order_that_nothing_settles_is_asked_about(others):
    with pytest.raises(OrderUnknown, match="3 Apr 2037 or 4 Mar 2037"):
        dated("03/04/2037", *others)


def test_a_date_against_the_order_of_its_column_is_a_mistake():
    with pytest.raises(BadCell, match="other way round"):
        dated("04/13/2037", "13/04/2037", "14/04/2037")


@pytest.mark.parametrize(
    ("hours", "cells"),
    [
        (18.5, "18:30|18:30:00|18.30|18u30|18h30|1830|18.30 Uhr|6:30 pm|6:30PM|6.30 p.m.|0.7708333|0,7708333"),
        (9, "9|9:00|09:00|900|9am|9 uur|0.375"),
        (12, "12 pm|noon|0.5"),
        (0, "0:00|12:00 AM|0"),
        (24, "24:00|midnight"),
    ],
)
def test_times(hours, cells):
    assert {Times([cell]).read(cell) for cell in cells.split("|")} == {timedelta(hours=hours)}


@pytest.mark.parametrize("cell", ["25:00", "24:30", "18:60", "18.5", "13 am", "late", "0.25"])
def test_what_is_no_time(cell):
    with pytest.raises(BadCell):
        Times([cell]).read(cell)


def test_the_column_says_whether_a_number_is_a_part_of_a_day():
    assert Times(["0.25", "0.375"]).read("0.25") == timedelta(hours=6)
    assert Times(["0.25", "18.30"]).read("0.25") == timedelta(minutes=25)


def test_whole_numbers():
    assert [whole_number(cell) for cell in ("4", "4.0", "4,00", "04", "4E+00")] == [4] * 5
    for cell in ("1.000", "2.5", "-1", "2-3", "four"):
        with pytest.raises(BadCell):
            whole_number(cell)

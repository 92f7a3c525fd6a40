"""The pages that `benchmarks.speed.growth` times take a known number of queries."""

import pytest

from tests.support.databases import counted_queries


@pytest.fixture(autouse=True)
def _before_the_show(it_is):
    it_is("11:00")


@pytest.fixture
def sam(festival):
    """One of three volunteers, who each have a tag and a shift in a section of its own."""
    for name in ("Ali", "Bo", "Sam"):
        volunteer = festival.volunteer(name, tag_ids=[festival.tag(name)["id"]])
        shift = festival.shift(section=festival.section(name), location_id=festival.location(name)["id"])
        festival.assign(volunteer.person, shift)
    festival.open_registration()
    return volunteer


def queries_for(reader, url, shows):
    reader.browser.get(url)  # Signs in outside the count.
    with counted_queries() as statements:
        page = reader.browser.get(url)
    assert shows in page.text
    return sum(not each.startswith("BEGIN") for each in statements)


@pytest.mark.parametrize(
    ("path", "shows", "most"),
    [
        pytest.param("", "Crew without a shift", 20, id="dashboard"),
        pytest.param("/people", "3 results", 36, id="people"),
        pytest.param("/board", "Tapper", 13, id="board"),
    ],
)
def test_an_organisers_page_stays_within_its_queries(festival, sam, path, shows, most):
    assert queries_for(festival.organiser, festival.page + path, shows) <= most


def test_the_portals_home_stays_within_its_queries(sam):
    assert queries_for(sam, "/portal", "Your next shift") <= 15

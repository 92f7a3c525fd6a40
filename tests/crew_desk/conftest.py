import pytest

from tests.support.desks import Desk


@pytest.fixture
def desk(festival, it_is):
    """On Friday at noon."""
    it_is("12:00")
    return Desk(festival)


@pytest.fixture(autouse=True)
def _on_the_day(it_is):
    it_is("11:00")


@pytest.fixture
def noor(festival):
    return festival.person("Noor Jansen", phone="+31 6 11112222")


@pytest.fixture
def sam(festival):
    return festival.person("Sam de Wit")


@pytest.fixture
def shift(festival):
    return festival.shift("18:00-22:00", report_time="17:45")


@pytest.fixture
def place(festival, noor, shift):
    return festival.assign(noor, shift)


@pytest.fixture
def lead(cast, festival):
    """Of the bar."""
    account = cast.account("Lea Lead").join(festival.organisation, "section_lead")
    grant = {"role": "section_lead", "section_id": festival.bar["id"]}
    cast.admin.post(f"{festival.org_url}/members/{account.id}/grants", grant)
    return account

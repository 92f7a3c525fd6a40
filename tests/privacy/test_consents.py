import pytest

from tests.support.clients import text_of
from tests.support.forms import Form
from tests.support.lists import Portal
from tests.support.shop import Shop


@pytest.fixture
def form(festival):
    form = Form.default_of(festival.open_registration())
    form.field("photos", "CONSENT", label="You may photograph me"), form.field("news", "CONSENT", label="Send me news")
    form.change(freeze_on_submit=True)
    return form


def sign_up(form, name, **values):
    return form.submit(first_name=name, email=f"{name.lower().replace('ë', 'e')}@example.org", **values)


def test_consents_are_found_by_name_text_and_status_and_withdrawing_takes_the_tick_away(cast, festival, form):
    sent = sign_up(form, "Zoë", photos=True, news=True)
    sign_up(form, "Sam", news=True)
    url = f"{festival.org_url}/consents"

    def found(**filters):
        return sorted((each["full_name"], each["text"]) for each in cast.admin.get(url, query_string=filters))

    [news] = cast.admin.get(f"{url}?search=zoe+NEWS")
    withdrawn = [cast.admin.post(f"{url}/{news['id']}/withdraw")["withdrawn_at"] for _ in range(2)]

    assert withdrawn[0] == withdrawn[1] is not None
    assert found(status="withdrawn") == [("Zoë", "Send me news")]
    assert found(status="given", event_id=festival.id) == [("Sam", "Send me news"), ("Zoë", "You may photograph me")]
    assert (form.stored(sent).get("news"), form.stored(sent)["photos"]) == (None, True)


def test_people_withdraw_their_own_consent_and_nobody_elses(cast, festival, form):
    sign_up(form, "Zoë", photos=True), sign_up(form, "Sam", news=True)
    zoe, sam = (Portal(festival, festival.persons(search=name)[0]) for name in ("zoe", "sam"))
    [own] = cast.stranger.get(f"{zoe.url}/privacy")["consents"]

    cast.stranger.post(f"{sam.url}/consents/{own['id']}/withdraw", expect=404)
    page = cast.visitor().post(f"{zoe.page}/privacy/consents/{own['id']}/withdraw")

    assert "You may photograph me" in text_of(page)
    assert cast.stranger.get(f"{zoe.url}/privacy")["consents"][0]["withdrawn_at"]


def test_a_buyer_withdraws_what_they_ticked_for_a_companion(cast, festival):
    Form(festival, "attendee_registration").field("photos", "CONSENT")
    shop = Shop(festival.open_registration())
    order = shop.buy(shop.ticket_type(), companions=[{"first_name": "Pim", "values": {"photos": True}}])
    own = f"/public/self-service/{order['manage_token']}"
    [consent] = cast.stranger.get(f"{own}/privacy")["consents"]

    assert cast.stranger.post(f"{own}/consents/{consent['id']}/withdraw")["withdrawn_at"]

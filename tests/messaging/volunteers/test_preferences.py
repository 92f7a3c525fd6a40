"""Switching topics off: in the portal, and by the link in a mail."""

import pytest

from app.accounts.addresses import set_address
from app.core.db import db, writing
from app.mail.models import TOPICS, OptOut, Topic
from app.messaging.preferences import TopicsInput, TopicsOutput
from tests.support.clients import text_of
from tests.support.mailbox import body_of
from tests.support.messages import announce
from tests.support.plans import SATURDAY, Festival

ALL_ON = {"email": "sam@example.org", "shifts": True, "reminders": True, "announcements": True}
ONE_CLICK = {"List-Unsubscribe": "One-Click"}


@pytest.fixture
def preferences(festival):
    return f"{festival.portal}/mail-preferences"


@pytest.fixture
def link(festival, sam, news):
    """From a mail about a shift."""
    festival.assign(sam.person, festival.shift())
    [mail] = news(sam.person)
    url = mail["List-Unsubscribe"].strip("<>")
    assert mail["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    assert url in body_of(mail)
    assert url in mail.get_body(["html"]).get_content()
    return url


def test_the_api_has_a_key_for_each_topic():
    assert set(TopicsInput.model_fields) == set(TopicsOutput.model_fields) - {"email"} == {*Topic} == {*TOPICS.values()}


def test_a_topic_that_is_off_is_not_mailed_but_shows_in_the_portal(festival, sam, news, preferences):
    assert sam.put(preferences, {"shifts": False}) == ALL_ON | {"shifts": False}
    assert sam.put(preferences, {"reminders": False}) == ALL_ON | {"shifts": False, "reminders": False}
    festival.assign(sam.person, festival.shift())
    announce(sam.person)

    assert [mail["Subject"] for mail in news(sam.person)] == ["Bring boots"]
    skipped = sam.get("/portal/messages")[0]
    assert skipped["subject"] == "Your shift at Riverside: Tapper"
    assert "not mailed, because you switched it off" in text_of(sam.browser.get(f"/portal/messages/{skipped['id']}"))


def test_switching_off_also_stops_what_is_in_the_queue(sam, news, preferences):
    announce(sam.person)

    sam.put(preferences, {"announcements": False})

    assert news(sam.person) == []


def test_it_holds_at_the_organisations_other_events_and_nowhere_else(cast, sam, news, preferences):
    sam.put(preferences, {"announcements": False})
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)

    announce(Festival(cast, "Winter").person("Sam"), "Ours")
    announce(theirs.person("Sam"), "Theirs")

    assert [mail["Subject"] for mail in news(sam.person)] == ["Theirs"]


def test_it_follows_an_account_to_its_new_address(cast, sam, preferences):
    sam.put(preferences, {"reminders": False})

    with writing():
        set_address(cast.host.actor, sam.user, "new@example.org")

    assert [row.topic for row in db.session.query(OptOut).filter_by(email="new@example.org")] == [Topic.REMINDERS]


def test_mail_without_a_topic_always_comes_and_has_no_link(cast, festival, sam, news, preferences):
    sam.put(preferences, dict.fromkeys(Topic, False))

    cast.admin.post(f"{festival.person_url(sam.person)}/reject")

    [mail] = news(sam.person)
    assert mail["List-Unsubscribe"] is None
    assert "/unsubscribe/" not in body_of(mail)


def test_the_page_saves_the_switches_as_they_stand(sam, preferences):
    page = sam.browser.post(preferences, {"reminders": "true"})

    assert "Your preferences are saved." in text_of(page)
    assert page.text.count(" checked") == 1
    assert sam.get(preferences) == ALL_ON | {"shifts": False, "announcements": False}


def test_someone_without_an_address_has_nothing_to_choose(festival, preferences):
    kim = festival.volunteer("Kim", email=None)

    assert kim.put(preferences, {"shifts": False}, expect=422)["code"] == "NO_ADDRESS"
    assert "Nothing to choose yet" in text_of(kim.browser.get("/portal/mail-preferences"))


def test_opening_the_link_only_asks(cast, sam, link, preferences):
    page = cast.visitor().get(link)

    assert "Stop this kind of mail? Changes to my shifts" in text_of(page)
    assert sam.get(preferences) == ALL_ON


@pytest.mark.parametrize("encoding", ["application/x-www-form-urlencoded", "multipart/form-data"])
def test_one_click_needs_no_cookie_or_token_and_may_be_repeated(app, festival, sam, news, link, preferences, encoding):
    for _ in range(2):
        reply = app.test_client(use_cookies=False).post(link, data=ONE_CLICK, content_type=encoding)
        assert reply.status_code == 200

    assert sam.get(preferences) == ALL_ON | {"shifts": False}
    festival.assign(sam.person, festival.shift(day=SATURDAY))
    assert news(sam.person) == []


def test_it_can_be_undone_there_and_other_topics_chosen(app, sam, link, preferences):
    client = app.test_client()
    assert "Undo" in text_of(client.post(link, data=ONE_CLICK))

    assert "You get this mail again" in text_of(client.post(link, data={"topic": "shifts", "wanted": "true"}))
    client.post(link, data={"topic": "announcements", "wanted": "false"})

    assert sam.get(preferences) == ALL_ON | {"announcements": False}
    assert client.post(link, data={"topic": "weather"}).status_code == 422


def test_a_link_cannot_be_made_from_a_mails_id(app, sam, link, preferences):
    other = announce(sam.person)

    for token in (other.id, f"{other.id}-{link.rpartition('-')[2]}", "é-é"):
        assert app.test_client().post(f"/unsubscribe/{token}", data=ONE_CLICK).status_code == 404
    assert sam.get(preferences) == ALL_ON


def test_the_link_outlives_its_event_and_works_in_a_suspended_organisation(app, cast, festival, link):
    cast.admin.delete(f"{festival.url}?confirmed_name=Riverside")
    cast.host.put(f"/admin/organisations/{cast.organisation['id']}", {"billing_status": "suspended"})
    assert cast.admin.post(f"{festival.org_url}/events", {"name": "Next"}, expect=403)

    assert "You are unsubscribed" in text_of(app.test_client().post(link, data=ONE_CLICK))


def test_the_page_is_in_the_language_of_the_mail(cast, sam, news):
    announce(sam.person, language="de")

    [mail] = news(sam.person)

    assert "Solche Mails abbestellen?" in text_of(cast.visitor().get(mail["List-Unsubscribe"].strip("<>")))

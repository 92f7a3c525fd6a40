import pytest

from app.mail.wording import WORDINGS
from tests.support.cast import PASSWORD
from tests.support.clients import at_once
from tests.support.mailbox import body_of, html_of, link_in
from tests.support.plans import Festival, assert_has, column, logged

WORDS = {
    "subject": "Aangepaste uitnodiging voor {organisation_name}",
    "heading": "Welkom!",
    "body_text": "Aangepaste tekst met {organisation_name} variabelen.",
    "button_text": "Klik hier",
}


@pytest.fixture
def url(festival):
    return f"{festival.org_url}/email-templates"


def invite(festival, mailbox):
    festival.organiser.post(f"{festival.org_url}/invite", {"email": "new@example.org", "role": "org_member"})
    return mailbox.to("new@example.org")[-1]


def test_the_list_has_every_type_in_the_readers_language(cast, url):
    listed = cast.admin.get(url, headers={"Accept-Language": "nl"})

    assert set(column(listed, "type")) == {
        *("invitation", "password_reset", "email_verification", "registration_approved", "registration_rejected"),
        *("shift_assignment", "registration_received", "shift_reminder"),
    }
    dutch = {
        "subject": "Je bent uitgenodigd voor {organisation_name}",
        "heading": "Welkom bij {organisation_name}!",
        "button_text": "Uitnodiging accepteren",
    }
    assert_has(listed[0], {"type": "invitation", "label": "Uitnodiging", "is_custom": False, "defaults": dutch} | dutch)


@pytest.mark.parametrize("locale", ["nl", "de"])
def test_musters_words_are_translated_and_use_only_known_variables(cast, url, locale):
    for english, other in zip(cast.admin.get(url), cast.admin.get(f"{url}?locale={locale}"), strict=True):
        assert english["warnings"] == other["warnings"] == []
        assert [text for name, text in english["defaults"].items() if text and text == other[name]] == []


@pytest.mark.parametrize("kind", ["sign_in_code", "announcement", "nonsense"])
def test_other_kinds_of_mail_have_no_template(cast, url, kind):
    cast.admin.put(f"{url}/{kind}", WORDS, expect=404)


def test_own_words_are_used_until_they_are_reset(cast, festival, mailbox, url):
    assert_has(cast.admin.put(f"{url}/invitation", WORDS), WORDS | {"is_custom": True, "version": 1, "warnings": []})

    message = invite(festival, mailbox)
    assert message["Subject"] == "Aangepaste uitnodiging voor Riverside Events"
    assert f"Klik hier: {link_in(message)} The link works once, for 7 days." in " ".join(body_of(message).split())
    assert ">Welkom!</h1>" in html_of(message)

    cast.admin.delete(f"{url}/invitation", expect=204)
    assert invite(festival, mailbox)["Subject"] == "You are invited to Riverside Events"


def test_a_save_changes_only_the_keys_given_and_one_without_a_change_is_no_version(cast, url):
    default = cast.admin.get(f"{url}/invitation")

    assert cast.admin.put(f"{url}/invitation", default) == default
    saved = cast.admin.put(f"{url}/invitation", {"subject": "Join us"})

    assert (saved["subject"], saved["body_text"], saved["version"]) == ("Join us", default["body_text"], 1)


@pytest.mark.parametrize(
    ("field", "value"), [("subject", " "), ("subject", None), ("subject", "Hi\nBcc: x@example.org"), ("body_text", "")]
)
def test_bad_words_are_refused(cast, url, field, value):
    assert list(cast.admin.put(f"{url}/invitation", WORDS | {field: value}, expect=422)["errors"]) == [field]


def test_an_unknown_variable_stays_as_typed_with_a_warning_and_the_link_is_none(cast, festival, mailbox, url):
    text = "<a href='{url}'>{event_name}</a> {{ letter.url }}"

    saved = cast.admin.put(f"{url}/invitation", {"body_text": text, "heading": None, "button_text": ""})

    assert [warning.split(" is ")[0] for warning in saved["warnings"]] == ["{url}", "{event_name}", "{ letter.url }"]
    message = invite(festival, mailbox)
    assert text in body_of(message)
    assert html_of(message).count("<a ") == html_of(message).count(link_in(message)) == 1
    assert ">Accept the invitation</a>" in html_of(message)


def test_a_name_that_looks_like_a_variable_stays_and_a_rejection_keeps_its_reason(cast, festival, mailbox, url):
    cast.admin.put(f"{url}/registration_rejected", {"subject": "{last_name}", "body_text": "Sorry, {first_name}."})
    person = festival.person("{event_name}", email="noor@example.org", status="pending")

    cast.admin.post(f"{festival.person_url(person)}/reject", {"reason": "We are full."})

    [message] = mailbox.to("noor@example.org")
    assert message["Subject"] == "Your sign-up for Riverside"  # Theirs came out empty.
    assert "Sorry, {event_name}. We are full." in " ".join(body_of(message).split())


def test_a_language_can_have_its_own_words(cast, festival, mailbox, url):
    cast.admin.put(f"{url}/invitation", {"subject": "For all"})
    dutch = cast.admin.put(f"{url}/invitation?locale=nl", {"subject": "Voor jou"})
    assert_has(dutch, {"locale": "nl", "own_locales": ["nl"], "version": 1})
    assert_has(cast.admin.get(f"{url}/invitation?locale=de"), {"subject": "For all", "locale": None})

    assert invite(festival, mailbox)["Subject"] == "For all"
    cast.admin.put(festival.org_url, {"locale": "nl"})
    assert invite(festival, mailbox)["Subject"] == "Voor jou"
    cast.admin.delete(f"{url}/invitation?locale=nl")
    assert invite(festival, mailbox)["Subject"] == "For all"
    cast.admin.get(f"{url}/invitation?locale=fr", expect=422)


def test_a_version_can_be_restored_also_after_a_reset(cast, url):
    template = f"{url}/invitation"
    for subject in ("First", "Second"):
        cast.admin.put(f"{template}?locale=de", {"subject": subject})
    cast.admin.delete(f"{template}?locale=de")
    second, first = cast.admin.get(f"{template}/versions?locale=de")
    assert_has(second, {"version": 2, "is_current": False, "created_by": {"name": "Ada Admin"}})

    restored = cast.admin.post(f"{template}/versions/{first['id']}/restore")

    assert_has(restored, {"subject": "First", "version": 3, "locale": "de"})
    assert cast.admin.get(f"{template}/versions") == []
    assert logged("mail_template.restored") == [{"type": "invitation", "locale": "de", "version": 3}]
    cast.admin.post(f"{url}/password_reset/versions/{first['id']}/restore", expect=404)


def test_saves_at_the_same_moment_each_get_a_version(cast, url):
    admin = cast.admin

    at_once([lambda subject=subject: admin.put(f"{url}/invitation", {"subject": subject}) for subject in "abcd"])

    versions = admin.get(f"{url}/invitation/versions")
    assert column(versions, "version") == [4, 3, 2, 1]
    assert column(versions, "is_current") == [True, False, False, False]


@pytest.mark.parametrize("kind", WORDINGS)
def test_a_preview_has_a_sample_for_each_variable_and_saves_nothing(cast, kind):
    template = f"/organisations/{cast.organisation['id']}/email-templates/{kind}"
    variables = "".join(f"[{{{name}}}]" for name in cast.admin.get(template)["variables"])

    preview = cast.admin.post(f"{template}/preview", {"body_text": variables})

    assert "[Riverside Events]" in preview["html"]
    assert [each for each in ("[]", "{") if each in preview["text"]] == []
    assert not cast.admin.get(template)["is_custom"]


def test_a_test_mail_has_no_live_link_and_is_limited(cast, mailbox, url):
    send = f"{url}/password_reset/send-test"
    cast.admin.post(send, {}, expect=422)

    cast.admin.post(send, {"email": cast.admin.email, "subject": "Try this, {first_name}"})

    [message] = mailbox.to(cast.admin.email)
    assert (message["Subject"], link_in(message)) == ("[Test] Try this, Robin", "http://localhost/")
    statuses = [cast.admin.send("POST", send, {"email": "test@example.org"}).status_code for _ in range(20)]
    assert statuses == [200] * 19 + [429]


@pytest.mark.parametrize("kind", ["password_reset", "email_verification"])
@pytest.mark.parametrize(
    ("who", "is_ours"),
    [
        ("member", True),
        ("volunteer", True),
        ("member elsewhere too", False),
        ("volunteer elsewhere too", False),
        ("support agent", False),
        ("nobody's", False),
    ],
)
def test_account_mail_is_an_organisations_only_if_the_account_is(cast, festival, mailbox, url, kind, who, is_ours):
    cast.admin.put(f"{url}/{kind}", {"subject": "Our words"})
    look = {"logo_url": "https://example.org/logo.png", "reply_to_email": "info@example.org"}
    cast.admin.put(f"{festival.org_url}/email-settings", look)
    account = account_of(who, cast, festival)

    if kind == "password_reset":
        cast.stranger.post("/auth/forgot-password", {"email": (address := account.email)})
    else:
        account.post("/me/change-email", {"new_email": (address := "new@example.org"), "password": PASSWORD})

    message = mailbox.to(address)[-1]
    in_log = cast.admin.get(f"{festival.org_url}/email-logs?template_type={kind}")["data"]
    signs = [message["Subject"] == "Our words", "Reply-To" in message, "<img" in html_of(message), bool(in_log)]
    assert signs == [is_ours] * 4


def account_of(who, cast, festival):
    if who == "volunteer":
        return festival.volunteer()
    if who == "volunteer elsewhere too":
        theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
        return theirs.volunteer().join(cast.organisation, "org_member")
    if who == "member elsewhere too":
        return cast.member.join(cast.other_organisation, "org_member")
    if who == "support agent":
        return cast.agent.join(cast.organisation, "org_member")
    return cast.member if who == "member" else cast.account("Nell Nobody")

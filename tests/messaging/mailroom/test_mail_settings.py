from io import BytesIO

import pytest

from tests.support.mailbox import body_of, html_of
from tests.support.plans import assert_has
from tests.support.world import PNG

LOOK = {
    "logo_url": "https://example.org/logo.png",
    "primary_color": "#FF5500",
    "secondary_color": "#CC4400",
    "footer_text": "© 2026 Stichting <Feestfabriek>",
    "reply_to_email": "info@example.org",
    "reply_to_name": "Festival, Team",
}


@pytest.fixture
def url(festival):
    return f"{festival.org_url}/email-settings"


@pytest.fixture
def approval(festival, mailbox):
    def mail(name="Noor"):
        person = festival.person(name, status="pending")
        festival.organiser.post(f"{festival.person_url(person)}/approve")
        return mailbox.to(person["email"])[-1]

    return mail


def test_settings_start_as_defaults_and_change_by_the_keys_given(cast, url):
    assert_has(cast.admin.get(url), {"logo_url": None, "primary_color": "#4f46e5", "reply_to_email": None})

    assert cast.admin.put(url, LOOK) == LOOK
    cast.admin.put(url, {"logo_url": None})

    assert cast.admin.get(url) == LOOK | {"logo_url": None}
    assert cast.outsider.get(f"/organisations/{cast.other_organisation['id']}/email-settings")["footer_text"] is None


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("primary_color", "red"),
        ("secondary_color", "#FFF"),
        ("logo_url", "javascript:alert(1)"),
        ("logo_url", "logo.png"),
        ("logo_url", "https://me:secret@example.org/logo.png"),
        ("reply_to_email", "info"),
        ("reply_to_name", "Team\nBcc: x@example.org"),
        ("footer_text", "x" * 1001),
    ],
)
def test_a_bad_setting_is_refused(cast, url, field, value):
    assert list(cast.admin.put(url, LOOK | {field: value}, expect=422)["errors"]) == [field]


def test_mail_has_the_logo_the_footer_and_the_reply_address(cast, url, approval):
    cast.admin.put(url, LOOK)

    message = approval()

    assert message["Reply-To"] == '"Festival, Team" <info@example.org>'
    assert "List-Unsubscribe" not in message
    assert LOOK["footer_text"] in body_of(message)
    assert "Stichting &lt;Feestfabriek&gt;" in html_of(message)
    assert f'src="{LOOK["logo_url"]}"' in html_of(message)


@pytest.mark.parametrize(("colour", "ink"), [("#ffcc00", "#000"), ("#112266", "#fff")])
def test_the_buttons_text_stays_readable(cast, url, approval, colour, ink):
    cast.admin.put(url, {"primary_color": colour})

    button = html_of(approval()).rpartition(f'bgcolor="{colour}"')[2].partition("</a>")[0]

    assert f"color: {ink};" in button


def test_the_logo_is_the_settings_else_the_events_else_the_organisations(cast, festival, url, approval):
    assert "<img" not in html_of(approval("Ann"))
    for owner, name in ((festival.org_url, "Bo"), (festival.url, "Cas")):
        logo = cast.admin.put(f"{owner}/logo", data={"file": (BytesIO(PNG), "logo.png")})["logo_url"]
        assert logo in html_of(approval(name))

    cast.admin.put(url, LOOK)

    assert logo not in html_of(approval("Dee"))

import pytest

from app.core.db import db
from app.mail.models import Mail
from tests.support.clients import text_of
from tests.support.pages import inputs_of, send_form


@pytest.fixture
def url(cast):
    return f"/o/{cast.organisation['slug']}/mail"


def test_the_editor_keeps_what_was_typed_after_a_fault_and_warns_after_a_save(cast, url):
    browser = cast.admin.browser
    editor = browser.get(f"{url}/templates/invitation?locale=nl")
    assert inputs_of(editor)["button_text"] == ["Uitnodiging accepteren"]

    refused = send_form(browser, editor, {"subject": "", "body_text": "Hoi {naam}"}, expect=422)
    saved = send_form(browser, refused, {"subject": "Doe mee"})

    assert "{naam} is not a variable of this mail" in text_of(saved)
    assert "Version 1" in text_of(saved)
    assert inputs_of(browser.get(f"{url}/templates/invitation"))["subject"] != ["Doe mee"]
    reset = browser.post(f"{url}/templates/invitation/reset?locale=nl")
    assert inputs_of(reset)["subject"] == ["Je bent uitgenodigd voor {organisation_name}"]


def test_a_preview_is_sandboxed_and_leaves_out_what_is_half_typed(cast, url):
    typed = {"footer_text": "Kade 12", "reply_to_email": "info@", "primary_color": "red; position: fixed"}

    preview = cast.admin.browser.post(f"{url}/settings/preview", typed)

    assert "Kade 12" in text_of(preview)
    assert [each for each in ("info@", "position: fixed", "href=") if each in preview.text] == []
    assert preview.headers["Content-Security-Policy"].endswith("frame-ancestors 'self'; sandbox")
    page = cast.admin.browser.get(f"{url}/settings")
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    assert "Kade 12" not in page.text


def test_a_test_mail_without_javascript_has_the_saved_words(cast, mailbox, url):
    editor = f"{url}/templates/shift_reminder"
    send_form(cast.admin.browser, cast.admin.browser.get(editor), {"subject": "Soon: {shift_title}"})

    page = cast.admin.browser.post(f"{editor}/test", {"email": "test@example.org", "back": editor})

    assert "No mail server is set, so the test for test@example.org" in text_of(page)
    assert mailbox.to("test@example.org")[0]["Subject"] == "[Test] Soon: Bar crew"


def test_the_outbox_shows_the_branded_message(cast, festival, mailbox):
    cast.admin.put(f"{festival.org_url}/email-settings", {"footer_text": "Kade 12"})
    cast.admin.post(f"{festival.org_url}/invite", {"email": "new@example.org", "role": "org_member"})
    mailbox.to("new@example.org")
    page = f"/admin/outbox/{db.session.query(Mail).one().id}"

    assert f'src="{page}/message"' in cast.host.browser.get(page).text
    assert "Kade 12" in text_of(cast.host.browser.get(f"{page}/message"))

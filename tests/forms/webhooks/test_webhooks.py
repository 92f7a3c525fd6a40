"""Keeping webhooks, through the API and on the form's tab."""

from sqlalchemy import select

from app.core.db import db
from app.forms.webhooks.models import Webhook
from app.forms.webhooks.webhooks import MAX_WEBHOOKS
from tests.support.clients import text_of
from tests.support.forms import Form
from tests.support.plans import assert_has, column
from tests.support.webhooks import HOST, Hook, tab_of


def test_the_address_and_the_secret_are_never_shown_logged_or_stored_as_they_are(form, hook, receiver):
    admin = form.organiser
    changed = hook.change(url="https://other.example.org/hidden-too", secret="hidden-anew")
    activity = admin.get(f"{form.festival.org_url}/activity-log?subject_type=webhook")
    stored = db.session.execute(select(Webhook.__table__)).one()
    pages = [admin.browser.get(url).text for url in (tab_of(form), hook.page, f"{hook.page}/edit")]

    assert_has(hook.created, {"name": HOST, "url_host": HOST, "has_secret": True, "includes_private": False})
    assert_has(changed, {"name": "other.example.org", "url_host": "other.example.org"})
    assert set(column(activity, "event")) == {
        f"webhook.{action}" for action in ("created", "url_changed", "secret_changed", "updated")
    }
    everything = str([hook.created, changed, admin.get(f"{form.url}/webhooks"), activity, stored, pages])
    for secret in ("hidden-path", "hidden-key", "hidden-secret", "hidden-too", "hidden-anew"):
        assert secret not in everything
    assert stored.sealed_url not in str(activity)


def test_a_change_keeps_what_it_does_not_name(form, hook, receiver):
    assert_has(hook.change(name="Kitchen"), {"name": "Kitchen", "has_secret": True})
    assert hook.change(url=f"{receiver.url}2")["name"] == "Kitchen"
    assert hook.change(name=None)["name"] == HOST
    hook.test()

    [call] = receiver.received()
    assert call.path.endswith("hidden-key2")
    assert "webhook-signature" in call.headers


def test_a_private_address_is_refused_on_adding_and_on_changing(form, hook):
    private = {"url": "http://10.1.2.3/in"}

    assert "url" in form.organiser.post(f"{form.url}/webhooks", private, expect=422)["errors"]
    assert "url" in hook.change(**private, expect=422)["errors"]
    assert column(form.organiser.get(f"{form.url}/webhooks"), "url_host") == [HOST]


def test_a_form_has_a_limited_number_of_webhooks_which_each_get_the_submission(form, receiver):
    for _ in range(MAX_WEBHOOKS):
        Hook(form, receiver.url)
    form.organiser.post(f"{form.url}/webhooks", {"url": receiver.url}, expect=422)
    form.submit()

    assert len({call.json["id"] for call in receiver.received()}) == MAX_WEBHOOKS


def test_a_webhook_is_found_only_under_its_form_and_a_delivery_under_its_webhook(form, hook, receiver):
    form.organiser.get(hook.url.replace(form.id, Form(form.festival).id), expect=404)
    Hook(form, receiver.url).resend(hook.test(), expect=404)


def test_tests_cannot_be_sent_without_end(hook):
    for _ in range(60):
        hook.test()

    assert hook.test(expect=429)["code"] == "RATE_LIMITED"


def test_a_coordinator_adds_tests_resends_and_deletes_a_webhook_on_the_tab(form, receiver):
    browser, tab = form.organiser.browser, tab_of(form)
    assert "No webhooks" in text_of(browser.get(tab))
    refused = browser.post(f"{tab}/new", {"url": "http://10.1.2.3/in", "name": "Kitchen"}, expect=422)
    assert "private address" in text_of(refused)
    assert 'value="Kitchen"' in refused.text

    browser.post(f"{tab}/new", {"url": receiver.url, "name": "Kitchen", "is_active": "y"})
    [made] = form.organiser.get(f"{form.url}/webhooks")
    page, receiver.replies = f"{tab}/{made['id']}", [200, 410]
    assert 'hx-trigger="load' in browser.post(f"{page}/test").text
    form.sign_up("Sam Müller")
    failed = receiver.received()[1].json["id"]
    assert "0 delivered 1 failed" in text_of(browser.get(tab))
    log = browser.get(f"{page}?status=failed")
    assert "Sam Müller Failed" in text_of(log)
    assert "Answered 410" in text_of(log)
    assert 'hx-trigger="load' not in log.text

    assert 'hx-trigger="load' in browser.post(f"{page}/deliveries/{failed}/resend", {"back": page}).text
    receiver.received()
    assert "1 delivered" in text_of(browser.get(tab))
    assert "No webhooks" in text_of(browser.post(f"{page}/delete"))


def test_the_edit_page_keeps_the_address_and_the_secret_that_it_cannot_show(form, hook, receiver):
    browser, typed = form.organiser.browser, {"url": "", "secret": "", "name": "Kitchen", "is_active": "y"}

    browser.post(f"{hook.page}/edit", typed)
    form.submit()
    assert "webhook-signature" in receiver.received()[0].headers

    browser.post(f"{hook.page}/edit", typed | {"removes_secret": "y"})
    assert_has(form.organiser.get(hook.url), {"name": "Kitchen", "has_secret": False, "is_active": True})


def test_opting_in_names_the_answers_that_it_adds(form, cast):
    form.field("allergy", is_pii=True)
    form.field("passport", role_restrictions=["org_admin"])
    as_admin, as_manager = (text_of(each.browser.get(f"{tab_of(form)}/new")) for each in (cast.admin, cast.manager))

    assert "details and “Allergy”. Kept from event managers, so never sent: “Passport”." in as_admin
    assert "Passport" not in as_manager

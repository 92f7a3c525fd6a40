"""What the public form's script adds, and that the form does without it."""

import pytest
from playwright.sync_api import expect

from tests.support import conditions
from tests.support.forms import Form, when
from tests.support.plans import assert_has


@pytest.fixture
def form(live_festival):
    return Form(live_festival)


def test_the_page_shows_the_same_questions_as_the_server_asks_for(form, open_browser):
    for field in conditions.fields():
        form.organiser.post(f"{form.url}/fields", field)
    page = open_browser(phone=True)
    page.goto(form.page)

    for slug, answer in conditions.ANSWERS.items():
        inputs = page.locator(f"[name='values.{slug}']")
        if inputs.count() == 1:
            inputs.fill(str(answer))
        for choice in (answer if isinstance(answer, list) else [answer]) if inputs.count() > 1 else ():
            inputs.and_(page.locator(f"[value='{choice}' i]")).check(force=True)

    shown = page.locator(".question[data-slug^=if_]:visible")
    assert set(shown.evaluate_all("questions => questions.map(each => each.dataset.slug)")) == conditions.SHOWN


def test_answers_outlast_a_dead_connection(form, open_browser):
    form.field("name", is_required=True), form.field("story", "TEXTAREA")
    page = open_browser(phone=True)
    page.goto(form.page)
    page.get_by_label("Name").fill("Noor")
    expect(page.get_by_role("status")).to_have_text("Saved")

    page.context.set_offline(True)
    page.get_by_label("Story").fill("Typed in a tunnel")
    page.get_by_role("button", name="Send").click()
    expect(page.get_by_role("status")).to_contain_text("kept on this device")
    page.goto("about:blank")
    page.context.set_offline(False)
    page.goto(form.page)

    expect(page.get_by_label("Story")).to_have_value("Typed in a tunnel")
    page.get_by_role("button", name="Send").click()
    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()
    assert [form.stored(each) for each in form.submissions()] == [{"name": "Noor", "story": "Typed in a tunnel"}]


def test_the_sign_up_page_works_without_javascript(live_festival, open_browser):
    form = Form.default_of(live_festival.open_registration())
    form.field("car", "BOOLEAN"), form.field("plate", is_required=True, conditional_logic=when("car", value=True))
    form.field("signed", "SIGNATURE", is_required=True)
    page = open_browser(phone=True, java_script_enabled=False)
    page.goto(f"/e/{live_festival.slug}")

    page.get_by_label("First name").fill("Noor")
    page.get_by_label("E-mail address").fill("noor@example.org")
    page.get_by_role("radio", name="Yes").check(force=True)
    page.get_by_label("sign by typing").fill("Noor Jansen")
    page.get_by_role("button", name="Sign up").click()
    expect(page.get_by_label("Plate")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Plate").fill("AB-12")
    page.get_by_role("button", name="Sign up").click()

    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()
    [sent] = form.submissions()
    assert_has(form.stored(sent), {"first_name": "Noor", "plate": "AB-12", "signed": {"signer": "Noor Jansen"}})


def test_what_is_typed_before_the_script_has_arrived_is_saved(form, open_browser):
    form.field("town")
    page, held = open_browser(phone=True), []
    page.route("**/public-form.js*", lambda route: held.append(route))
    with page.expect_request("**/public-form.js*"):
        page.goto(form.page, wait_until="commit")
    page.get_by_label("Town").fill("Delft")

    held[0].continue_()

    expect(page.locator("#save-state")).to_have_text("Saved")


def test_a_form_that_nobody_has_touched_saves_nothing(form, open_browser):
    form.field("town"), form.field("size", "SELECT", options=["S", "M"]), form.field("camping", "BOOLEAN")
    page = open_browser(phone=True)

    page.goto(form.page)

    assert page.evaluate("sessionStorage.length") == 0  # A change goes there before it is sent.
    expect(page.locator("#save-state")).to_be_empty()

"""The public page, as a browser without JavaScript uses it, and the saves that its script adds."""

import re
from io import BytesIO

import pytest

from tests.support.clients import text_of
from tests.support.forms import PDF, Form
from tests.support.plans import assert_has


class Filler:
    """Opens the page, and sends its hidden inputs along with the answers."""

    def __init__(self, cast, address):
        self.browser, self.address = cast.visitor(), address
        self.reload()

    def reload(self):
        page = self.browser.get(self.address)
        self.hidden = dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.text))
        self.hidden.pop("_action", None)
        return page

    def send(self, extra=None, *, expect=200, **values):
        answers = {f"values.{slug}": value for slug, value in values.items()}
        return self.browser.post(self.address, self.hidden | answers | (extra or {}), expect=expect)

    def save(self, **values):
        return self.send({"_action": "save"}, **values).json


@pytest.fixture
def form(festival):
    form = Form(festival, confirmation_text="See you there")
    form.field("name", is_required=True), form.field("email", "EMAIL")
    return form


def test_a_mistake_keeps_everything_that_was_typed_and_the_file(cast, form):
    form.field("rider", "FILE_UPLOAD")
    filler = Filler(cast, form.page)

    refused = filler.send(name="Noor", email="noor@", rider=(BytesIO(PDF), "rider.pdf"), expect=422)

    assert all(kept in refused.text for kept in ('value="Noor"', 'value="noor@"', "rider.pdf"))
    assert "See you there" in text_of(filler.send(name="Noor", email="noor@example.org"))
    [sent] = form.submissions()
    assert_has(form.stored(sent), {"name": "Noor", "email": "noor@example.org", "rider": {"filename": "rider.pdf"}})


def test_a_reload_brings_back_what_was_saved_even_half_an_address_and_only_in_that_browser(cast, form):
    filler = Filler(cast, form.page)

    assert list(filler.save(name="Noor", email="noor@exa")["errors"]) == ["values.email"]

    assert all(kept in filler.reload().text for kept in ('value="Noor"', 'value="noor@exa"'))
    assert "Noor" not in cast.visitor().get(form.page).text


@pytest.mark.parametrize("ending", [{}, {"_action": "restart"}], ids=["sent", "started over"])
def test_the_next_person_at_the_same_device_gets_an_empty_form(cast, form, ending):
    filler = Filler(cast, form.page)
    filler.save(name="Noor")

    filler.send(ending, name="Noor")

    assert "Noor" not in filler.reload().text


def test_sending_twice_thanks_twice_and_stores_once(cast, form):
    filler = Filler(cast, form.page)

    assert all("See you there" in text_of(filler.send(name=name)) for name in ("Noor", "Again"))

    assert [form.stored(each) for each in form.submissions()] == [{"name": "Noor"}]


def test_a_form_that_changed_after_it_was_opened_is_shown_again_before_it_counts(cast, form):
    filler = Filler(cast, form.page)
    form.field("terms", "PARAGRAPH", label="New terms")

    refused = filler.send(name="Noor", expect=422)

    assert all(shown in refused.text for shown in ("has just been changed", "New terms", 'value="Noor"'))


def test_a_form_that_closed_while_it_was_filled_in_keeps_the_answers_for_when_it_reopens(cast, form):
    filler = Filler(cast, form.page)
    filler.save(name="No")
    form.change(submission_deadline="2020-01-01T12:00")

    assert "deadline" in text_of(filler.send(name="Noor", expect=410))

    form.change(submission_deadline=None)
    assert 'value="Noor"' in filler.reload().text


def test_a_sign_up_form_without_bound_questions_asks_for_a_name_and_an_address(cast, festival):
    filler = Filler(cast, Form(festival.open_registration(), "event_registration").page)

    filler.send(_name="Noor Jansen", expect=422)
    filler.send(_name="Noor Jansen", _email="noor@example.org")

    assert_has(festival.persons(), [{"full_name": "Noor Jansen", "email": "noor@example.org"}])


def test_feedback_carries_no_name_just_because_its_sender_was_signed_in(cast, form):
    cast.member.browser.post(form.page, {"values.name": "Anonymous"})

    assert_has(form.submissions(), [{"submitted_by_user_id": None, "subject_id": None, "public_submitter_name": None}])


def test_a_filled_in_honeypot_sends_nothing_and_loses_nothing(cast, form):
    refused = Filler(cast, form.page).send({"_leave_empty": "Cheap pills"}, name="Noor", expect=422)

    assert 'value="Noor"' in refused.text
    assert form.submissions(status="submitted") == []


def test_forty_people_apply_from_one_address_within_ten_minutes(cast, festival):
    festival.open_registration()

    for number in range(40):
        filler = Filler(cast, f"/e/{festival.slug}")
        for typed in ("N", "No", "Noo"):
            filler.save(first_name=typed)
        filler.send(first_name=f"Noor {number}", email=f"noor{number}@example.org")

    assert festival.stats()["persons_pending"] == 40


def test_with_turnstile_a_submit_needs_its_token_which_is_spent_only_on_a_valid_form(cast, form, turnstile):
    url = f"{form.draft_url(form.draft())}/submit"

    def refusal(**body):
        return list(cast.stranger.post(url, body, expect=422)["errors"])

    assert refusal(captcha_token="human") == ["values.name"]
    assert refusal(values={"name": "Noor"}) == ["captcha_token"]
    assert turnstile == []
    assert refusal(captcha_token="robot") == refusal(captcha_token="outage") == ["captcha_token"]
    sent = cast.stranger.post(url, {"captcha_token": "human"})

    assert form.stored(sent) == {"name": "Noor"}
    assert turnstile[-1] == {"secret": ["secret"], "response": ["human"], "remoteip": ["127.0.0.1"]}


def test_with_turnstile_the_page_loads_its_widget_and_the_older_route_asks_too(cast, festival, form, turnstile):
    filler = Filler(cast, form.page)
    page = filler.reload()
    assert 'data-sitekey="site"' in page.text
    assert "frame-src https://challenges.cloudflare.com" in page.headers["Content-Security-Policy"]

    filler.send(name="Noor", expect=422)
    filler.send({"cf-turnstile-response": "human"}, name="Noor")
    festival.open_registration().sign_up(expect=422)
    festival.sign_up(captcha_token="human")

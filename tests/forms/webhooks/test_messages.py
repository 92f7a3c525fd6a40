import re
from datetime import timedelta

import time_machine

from app.core.clock import now
from app.forms.webhooks.signing import signature
from tests.support.forms import DRAWING, Form, values_in
from tests.support.plans import assert_has
from tests.support.servers import ROOT
from tests.support.webhooks import Hook


def sent_last(receiver):
    return receiver.received()[-1].json["submission"]


def test_a_submission_is_sent_once_with_its_form_and_its_answers(form, hook, receiver):
    draft = form.draft(values={"diet": ["Vegan", "Halal"]})
    assert receiver.received() == []

    form.submit(draft)
    form.submit(draft, expect=409)

    [call], [delivery] = receiver.received(), hook.deliveries()
    assert_has(call.json, {"id": delivery["id"], "type": "form_submission.submitted"})
    assert_has(call.json["form"], {"id": form.id, "name": "Catering", "event_id": form.festival.id})
    assert_has(call.json["submission"], {"id": draft["id"], "review_status": "pending_review", "is_current": True})
    assert_has(
        call.json["submission"]["values"]["diet"],
        {"label": "Diet", "value": ["Vegan", "Halal"], "text": "Vegan\nHalal"},
    )
    assert call.headers["webhook-id"] == delivery["id"]
    assert hook.outcome() == ("delivered", [200])


def test_the_signature_is_the_standards_and_a_secret_may_be_plain_text(hook):
    expected = "v1,HA9nSvEEuynF+mEPWgOAUWbrVA21G6kMzfOt+yEvB3I="

    for secret in (f"whsec_{'A' * 32}", "\0" * 24):
        assert signature(secret, "msg_1", 1700000000, b'{"a":1}') == expected
    for secret in ("whsec_", "whsec_no base64", "whsec_é"):
        assert list(hook.change(secret=secret, expect=422)["errors"]) == ["secret"]


def test_the_check_in_the_docs_passes_a_real_message_and_no_other(form, hook, receiver):
    example = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/webhooks.md").read_text(), re.DOTALL)[1], example)
    secret = f"whsec_{'QUJD' * 8}"
    hook.change(secret=secret)
    form.submit(diet=["Vegan"])
    [call], is_from_muster = receiver.received(), example["is_from_muster"]

    assert is_from_muster(call.headers, call.body, secret)
    assert not is_from_muster(call.headers, call.body, f"whsec_{'A' * 32}")
    assert not is_from_muster(call.headers, call.body.replace(b"Vegan", b"Halal"), secret)
    assert not is_from_muster({}, call.body, secret)
    with time_machine.travel(now() + timedelta(minutes=6)):
        assert not is_from_muster(call.headers, call.body, secret)


def test_without_a_secret_a_message_is_not_signed(form, hook, receiver):
    hook.change(secret=None)
    form.submit()

    assert "webhook-signature" not in receiver.received()[0].headers


def test_private_answers_go_out_only_after_opting_in_and_only_those_that_every_manager_may_read(form, hook, receiver):
    private = {
        "allergy": {"is_pii": True},
        "verdict": {"is_admin_only": True},
        "note": {"is_portal_visible": False},
        "fee": {"role_restrictions": ["event_manager"]},
    }
    for slug, settings in private.items():
        form.field(slug, **settings)
    hook.change(includes_private=True)
    form.field("passport", role_restrictions={"read": ["org_admin"]})
    sent = form.sign_up(diet=["Vegan"], allergy="hush", fee="hush", passport="hush")
    form.organiser.post(f"{form.submission_url(sent)}/correct", {"values": {"verdict": "hush", "note": "hush"}})

    assert sent_last(receiver)["values"].keys() == {"diet", *private}
    assert sent_last(receiver)["public_submitter_email"] == "noor@example.org"

    hook.change(includes_private=False)
    hook.resend(hook.deliveries()[0])

    assert values_in(sent_last(receiver)) == {"diet": ["Vegan"]}
    assert not re.search(rb"(?i)hush|noor", receiver.calls[-1].body)


def test_a_sign_up_names_its_person_by_either_route(festival, receiver):
    festival.open_registration()
    form = Form.default_of(festival)
    Hook(form, receiver.url)

    form.submit(first_name="Sam", email="sam@example.org")
    festival.sign_up(first_name="Zoë", email="zoe@example.org")

    sent = [call.json["submission"] for call in receiver.received()]
    people = {person["first_name"]: person["id"] for person in festival.persons()}
    assert {values_in(each)["first_name"]: each["subject_id"] for each in sent} == people
    assert all("email" not in each["values"] for each in sent)


def test_nothing_is_sent_for_a_test_submission_another_form_or_a_paused_webhook(form, hook, receiver):
    trial = form.organiser.post(f"{form.url}/submissions", {"is_test": True})
    form.organiser.post(f"{form.submission_url(trial)}/submit")
    Form(form.festival, schema=form.organiser.post(f"{form.url}/duplicate")).submit()
    hook.change(is_active=False)
    form.submit()

    assert (hook.deliveries(), receiver.calls) == ([], [])


def test_a_test_has_no_submission_and_also_goes_to_a_paused_webhook(hook, receiver):
    hook.change(is_active=False)

    assert hook.test(expect=201)["status"] == "pending"

    assert_has(receiver.received()[0].json, {"type": "webhook.test", "submission": None})
    assert hook.outcome() == ("delivered", [200])


def test_the_sender_is_left_out_with_the_questions_that_name_them(form, hook, receiver):
    for slug in ("first_name", "email"):
        form.field(slug, binding=f"person.{slug}", role_restrictions=["org_admin"])
    form.field("signed", "SIGNATURE")
    hook.change(includes_private=True)

    form.submit(first_name="Noor", email="noor@example.org", signed=DRAWING)

    assert sent_last(receiver)["values"].keys() == {"signed"}
    assert not re.search(rb"(?i)noor", receiver.calls[-1].body)

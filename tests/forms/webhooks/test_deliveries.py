from datetime import timedelta

import pytest
import time_machine
from sqlalchemy import select

from app.core.clock import now
from app.core.db import db
from app.core.queries import all_of
from app.forms.webhooks import calling, deliveries
from app.forms.webhooks.models import Mishap
from app.jobs.execution import RETRY_DELAYS
from app.jobs.models import Job, JobStatus
from tests.support.clients import at_once
from tests.support.webhooks import Hook

SECOND = timedelta(seconds=1)


@pytest.fixture
def clock():
    with time_machine.travel(now()) as traveller:
        yield traveller


def jobs():
    return all_of(select(Job).filter_by(name="webhooks.deliver"))


def test_a_refused_message_is_tried_again_later_under_the_same_id(form, hook, receiver, clock):
    receiver.replies = [500, 404]
    form.submit()
    assert hook.outcome() == ("pending", [500])

    for delay in RETRY_DELAYS[:2]:
        clock.shift(delay + SECOND)
        receiver.received()

    assert hook.outcome() == ("delivered", [500, 404, 200])
    assert len({call.json["id"] for call in receiver.calls}) == 1
    assert len({call.headers["webhook-signature"] for call in receiver.calls}) == 3
    assert jobs() == []


def test_after_nine_attempts_it_has_failed_and_nothing_gives_away_the_address(form, hook, receiver, clock, caplog):
    receiver.usual_reply = 503
    form.submit()
    for delay in [*RETRY_DELAYS, timedelta(days=1)]:
        receiver.received()
        clock.shift(delay + SECOND)

    assert hook.outcome() == ("failed", [503] * 9)
    [job] = jobs()
    assert (job.status, job.error) == (JobStatus.FAILED, "NotDelivered: The receiver answered 503")
    assert "hidden" not in f"{job.arguments} {caplog.text} {hook.deliveries()}"


def test_resending_a_failed_message_clears_its_failed_job(form, hook, receiver):
    receiver.replies = [410]
    form.submit()
    assert hook.outcome() == ("failed", [410])
    assert hook.deliveries(status="delivered") == []

    assert hook.resend(hook.deliveries(status="failed")[0])["status"] == "pending"

    assert hook.outcome() == ("delivered", [410, 200])
    assert jobs() == []


def test_resending_takes_the_place_of_that_messages_retry_also_when_pressed_five_times(form, hook, receiver):
    receiver.replies = [500, 500]
    form.submit()
    form.submit()
    latest, earlier = hook.deliveries()

    at_once([lambda: hook.resend(latest)] * 5)

    assert sorted(job.arguments["delivery_id"] for job in jobs()) == sorted([latest["id"], earlier["id"]])
    assert hook.outcome() == ("delivered", [500, 200])


def test_a_name_that_turns_private_fails_at_once(form, hook, receiver, configure):
    configure(webhook_allow_hosts=frozenset())
    form.submit()

    assert hook.outcome() == ("failed", ["private_address"])
    assert receiver.calls == []


def test_a_test_is_tried_once(hook, receiver):
    receiver.replies = [500]
    hook.test()

    assert hook.outcome() == ("failed", [500])
    assert jobs() == []


@pytest.mark.parametrize("change", ["deleted", "reopened", "paused"])
def test_a_waiting_message_stays_here_once_things_have_changed(form, hook, receiver, change):
    url = form.submission_url(form.submit())
    {
        "deleted": lambda: form.organiser.delete(url),
        "reopened": lambda: form.organiser.post(f"{url}/review", {"status": "changes_requested"}),
        "paused": lambda: hook.change(is_active=False),
    }[change]()

    assert hook.outcome() == ("failed", ["paused" if change == "paused" else "withdrawn"])
    assert hook.resend(hook.deliveries()[0], expect=422)["code"] == "INVALID_TRANSITION"
    assert (receiver.calls, jobs()) == ([], [])


def test_a_deleted_form_sends_nothing_more(form, hook, receiver):
    form.submit()
    form.organiser.delete(f"{form.url}?confirmed_name=Catering")

    assert (receiver.received(), jobs()) == ([], [])


def test_no_transaction_is_open_during_the_call_so_the_webhook_can_be_deleted_meanwhile(form, hook, receiver):
    session, seen = db.session(), []

    def reply(out):
        seen.extend([session.in_transaction(), form.organiser.send("DELETE", hook.url).status_code])
        out.write(b"HTTP/1.1 500 Oops\r\n\r\n")

    receiver.replies = [reply]
    form.submit()
    receiver.received()

    assert (seen, jobs()) == ([False, 204], [])


def test_a_receiver_that_hangs_is_called_once_and_not_for_every_waiting_message(form, hook, receiver, clock):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calling, "post", lambda *_message: Mishap.TIMED_OUT)
        for _ in range(3):
            form.submit()
        errors = [each["attempts"][0]["error"] for each in hook.deliveries()]
    assert errors == ["held_back", "held_back", "timed_out"]

    other = Hook(form, receiver.url)
    form.submit()
    assert other.outcome() == ("delivered", [200])

    clock.shift(deliveries.REST_AFTER_TIMEOUT + SECOND)
    assert [each["status"] for each in hook.deliveries()] == ["delivered"] * 4


def test_the_log_keeps_thirty_days(form, hook, clock):
    hook.test()
    hook.deliveries()
    for days in (15, 16):
        clock.shift(timedelta(days=days))
        hook.test()
    _newest, middle, _oldest = hook.deliveries()

    deliveries.trim_log()

    assert hook.deliveries()[1:] == [middle]

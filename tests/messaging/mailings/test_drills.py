"""The drills of `benchmarks.mail`, with real processes, at the smallest size that has room for each of them."""

import shutil

import pytest
from sqlalchemy import update

from app.core.clock import now
from app.core.db import db, writing
from app.jobs.models import Job
from app.mail.models import Mail, MailPace
from benchmarks.mail import RUNNERS, drill, staged
from tests.support.databases import fresh_database


@pytest.mark.parametrize("runner", RUNNERS)
def test_a_mailing_asked_for_twice_survives_a_killed_runner_an_outage_and_a_flushed_redis(runner):
    if runner == "rq" and not shutil.which("redis-server"):
        pytest.skip("This test starts a Redis of its own, so it needs redis-server.")

    def skip_waiting():
        """As if the dead runner's lease, or the pause after an outage, had run out."""
        with stage.app.app_context(), writing():
            db.session.execute(update(MailPace).values(paused_until=now()))
            db.session.execute(update(Mail).where(Mail.next_try_at > now()).values(next_try_at=now()))
            is_waiting = (Job.status == "queued") | (len(stage.smtp.received) == 2)
            db.session.execute(update(Job).where(Job.periodic_key.is_(None), is_waiting).values(due_at=now()))

    with fresh_database() as database_url, staged(runner, 8, database_url) as stage:
        result = drill(stage, skip_waiting)

    assert (result.mailings, result.sent_when_killed, result.sent) == (1, 1, 8)
    assert (result.lost, result.repeated) == ([], [result.in_flight])

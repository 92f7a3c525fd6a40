"""Mailing a buyer the link to their own page again."""

from app.core.actor import Actor
from app.core.db import writing
from app.core.queries import all_of, live
from app.events.models import Event
from app.jobs.queue import job, queue_job
from app.people.models import Person
from app.registrations.letters import send_news
from app.registrations.models import Registration

MOST_MAILS = 10


def ask_for_links(event: Event, email: str) -> None:
    """The job looks the address up, so that this request does the same work for known and unknown ones."""
    queue_job(mail_links, urgent=True, event_id=event.top_id, email=email)


@job("registrations.mail_links")
def mail_links(event_id: str, email: str) -> None:
    """One mail for each registration that stands or was paid for; without any, for the newest."""
    query = live(Registration, Registration.event_id == event_id).join(Registration.person).where(Person.email == email)
    with writing():
        theirs = all_of(query.order_by(Registration.created_at.desc()))
        wanted = [each for each in theirs if each.paid_cents or not each.has_ended] or theirs[:1]
        for registration in wanted[:MOST_MAILS]:
            send_news(Actor(), registration)

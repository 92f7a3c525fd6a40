"""Choosing which mail to get: in the portal, or through the link in a mail."""

from dataclasses import dataclass

from sqlalchemy import select

from app.accounts.addresses import changing_address
from app.accounts.models import User
from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.errors import Refused
from app.core.grouping import grouped
from app.core.i18n import _l
from app.core.inputs import Input
from app.core.outputs import Output
from app.core.queries import all_of
from app.events.models import Event
from app.mail.letters import letter_of
from app.mail.models import TOPICS, OptOut, Topic
from app.mail.opt_outs import mail_behind, set_topics, switched_off
from app.organisations.models import Organisation
from app.organisations.organisations import get_organisation
from app.people.linking import portal_persons
from app.people.models import Person


class NoAddress(Refused):
    code = "NO_ADDRESS"
    default_message = _l("The organisers have no e-mail address of yours, so you get no mail.")


class TopicsInput(Input):
    """One key for each `Topic`: whether it is mailed."""

    shifts: bool = True
    reminders: bool = True
    announcements: bool = True


class TopicsOutput(Output):
    email: str | None
    shifts: bool
    reminders: bool
    announcements: bool

    @classmethod
    def of_person(cls, person: Person) -> "TopicsOutput":
        off = switched_off(person.organisation_id, person.email or "")
        return cls.model_validate({"email": person.email} | {topic.value: topic not in off for topic in Topic})


class SwitchInput(Input):
    """A mail program's one click sends neither key."""

    topic: Topic | None = None
    wanted: bool = False


@dataclass(frozen=True)
class Subscription:
    """What the link in a mail stands for."""

    organisation: Organisation
    event: Event | None
    email: str
    topic: Topic
    language: str

    @property
    def switched_off(self) -> set[Topic]:
        return switched_off(self.organisation.id, self.email)


def subscription_behind(token: str) -> Subscription:
    mail = mail_behind(token)
    return Subscription(
        organisation=get_organisation(str(mail.organisation_id)),
        event=db.session.get(Event, mail.event_id) if mail.event_id else None,
        email=mail.recipient_email,
        topic=TOPICS[mail.kind],
        language=letter_of(mail).language,
    )


def switch(subscription: Subscription, data: SwitchInput) -> Topic:
    """It also works in a suspended organisation: nobody has to go on getting mail."""
    topic = data.topic or subscription.topic
    set_topics(subscription.organisation.id, subscription.email, {topic: data.wanted})
    return topic


def choices_of(actor: Actor) -> list[tuple[Person, set[Topic]]]:
    """For each organisation that mails the actor, who they are there and what they have switched off."""
    persons = [person for person in portal_persons(actor) if person.email]
    opt_outs = all_of(select(OptOut).where(OptOut.email.in_({person.email for person in persons})))
    off = grouped(opt_outs, lambda row: (row.organisation_id, row.email))
    by_sender = grouped(persons, lambda person: (person.organisation_id, str(person.email)))
    return [(newest, {row.topic for row in off[key]}) for key, (newest, *_older) in by_sender.items()]


def choose_topics(actor: Actor, person: Person, data: TopicsInput) -> None:
    """`person` is the actor, as the portal's look-up finds them."""
    if not person.email:
        raise NoAddress
    wanted = data.given()
    set_topics(person.organisation_id, person.email, {Topic(name): each for name, each in wanted.items()})
    audit.record(actor, "mail_chosen", person, **wanted)


@changing_address.connect
def _follow_address(_sender: None, *, actor: Actor, user: User, email: str, asked_by: str | None) -> None:
    for row in all_of(select(OptOut).filter_by(email=user.email)):
        set_topics(row.organisation_id, email, {row.topic: False})

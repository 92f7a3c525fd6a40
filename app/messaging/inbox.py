"""The mail that a volunteer was sent, or had switched off, as their portal shows it."""

from dataclasses import dataclass

from pydantic import Field
from sqlalchemy import ColumnElement, Select, func, select, update

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, writing
from app.core.outputs import Instant, Output
from app.core.prepared import Prepared
from app.core.queries import Page, Paging, find, page_of
from app.events.models import Event
from app.mail.letters import Letter, letter_of
from app.mail.models import COPY_KEY, TOPICS, Mail, MailKind, MailStatus, Topic
from app.people.linking import persons_in_portal_of
from app.people.models import Person

# Only what is listed shows, so that a new kind of mail with a secret in it stays out.
_SHOWN = (
    *TOPICS,
    MailKind.REGISTRATION_RECEIVED,
    MailKind.REGISTRATION_APPROVED,
    MailKind.REGISTRATION_REJECTED,
    MailKind.CHANGES_REQUESTED,
)


class MessageFilter(Paging):
    unread: bool = False


class UnreadCount(Output):
    unread: int


class MessageOutput(Output):
    id: str
    event_id: str
    event_name: str
    kind: MailKind
    topic: Topic | None
    subject: str
    paragraphs: list[str]
    lines: list[str] = Field(description="Such as shifts. What follows the first line break is their details.")
    button: str | None
    url: str | None
    created_at: Instant
    read_at: Instant | None

    @classmethod
    def of_message(cls, message: "Message") -> "MessageOutput":
        words = message.letter.model_dump(include={"paragraphs", "lines", "button", "url"})
        return cls.of(
            message.mail, event_id=message.event.id, event_name=message.event.name, topic=message.topic, **words
        )


@dataclass(frozen=True)
class Message:
    mail: Mail
    event: Event
    letter: Letter

    @property
    def topic(self) -> Topic | None:
        return TOPICS.get(self.mail.kind)


def list_messages(actor: Actor, wanted: MessageFilter) -> Page[Message]:
    query = select(Mail).where(_is_unread(actor.user_id or "") if wanted.unread else _is_for(actor.user_id or ""))
    return page_of(query.order_by(Mail.created_at.desc(), Mail.id), wanted).converted(_opened)


def get_message(actor: Actor, mail_id: str) -> Message:
    return _opened([find(Mail, mail_id, _is_for(actor.user_id or ""))])[0]


def unread_count(actor: Actor) -> int:
    return _count_unread.rows(actor.user_id or "").scalar_one()


@Prepared
def _count_unread(user_id: str) -> Select[int]:
    return select(func.count(Mail.id)).where(_is_unread(user_id))


def mark_read(actor: Actor, message: Message | None = None) -> None:
    """One message, or all of them. What an admin reads while acting as someone is still news to that person."""
    if actor.impersonator_id or (message and message.mail.read_at):
        return
    only = [Mail.id == message.mail.id] if message else []
    with writing():
        db.session.execute(update(Mail).where(_is_unread(actor.user_id or ""), *only).values(read_at=now()))


def _is_for(user_id: str) -> ColumnElement[bool]:
    # A mailing that is still in the queue can be cancelled, and must then never have been seen.
    could_be_cancelled = (Mail.kind == MailKind.ANNOUNCEMENT) & (Mail.status == MailStatus.QUEUED)
    is_theirs = Mail.person_id.in_(persons_in_portal_of(user_id).with_only_columns(Person.id))
    is_copy = func.coalesce(Mail.idempotency_key, "").startswith(COPY_KEY)
    return is_theirs & Mail.kind.in_(_SHOWN) & ~is_copy & (Mail.status != MailStatus.CANCELLED) & ~could_be_cancelled


def _is_unread(user_id: str) -> ColumnElement[bool]:
    return _is_for(user_id) & Mail.read_at.is_(None)


def _opened(mails: list[Mail]) -> list[Message]:
    with_events = select(Person.id, Event).join(Person.event).where(Person.id.in_({mail.person_id for mail in mails}))
    events = dict(db.session.execute(with_events).all())
    return [Message(mail, events[str(mail.person_id)], _without_secrets(letter_of(mail))) for mail in mails]


def _without_secrets(letter: Letter) -> Letter:
    opens_an_account = "/portal/activate/" in (letter.url or "")
    return letter.model_copy(update={"url": None, "button": None, "note": None}) if opens_an_account else letter

from app.core.actor import Actor
from app.core.db import db, writing
from app.core.ids import new_id
from app.mail.models import Mail, MailKind
from app.people.letters import plain_letter, send_to
from app.people.models import Person


def announce(person, subject="Bring boots", **parts):
    """Queue a message from the organisers to one person, and return its row."""
    with writing():
        row, key = db.session.get_one(Person, person["id"]), new_id()
        letter = plain_letter(row, subject, subject).model_copy(update=parts)
        send_to(Actor(), row, MailKind.ANNOUNCEMENT, letter, key=key)
    return db.session.query(Mail).filter_by(idempotency_key=key).one()

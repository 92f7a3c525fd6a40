from collections.abc import Iterable

from sqlalchemy import select

from app.accounts.models import User
from app.core.queries import all_of
from app.messaging.mailroom.schemas import MailAuthor


def authors(user_ids: Iterable[str | None]) -> dict[str | None, MailAuthor]:
    """By id, also those whose account has been deleted since."""
    users = all_of(select(User).where(User.id.in_({key or "" for key in user_ids})))
    return {user.id: MailAuthor(id=user.id, name=user.full_name) for user in users}

"""The secret address of a feed. A calendar app cannot sign in, so the address is the key."""

from sqlalchemy import select

from app.accounts.models import User
from app.audit import log as audit
from app.core.actor import Actor
from app.core.crypto import decrypt, digest
from app.core.db import db, lock, writing
from app.core.errors import NotFound
from app.core.outputs import Output
from app.core.queries import first_of, live
from app.core.settings import absolute_url
from app.core.standing_links import new_stored_token
from app.messaging.calendars.models import CalendarFeed


class CalendarLink(Output):
    url: str

    @property
    def webcal_url(self) -> str:
        """A phone subscribes to this one, where it would import the other once."""
        return f"webcal://{self.url.partition('://')[2]}"


def calendar_link(actor: Actor) -> CalendarLink:
    """The link is made when it is first asked for."""
    actor.require_no_impersonation()  # The link would go on working after the impersonation has ended.
    feed = _feed_of(actor)
    if feed is None:
        with writing():
            user = _held_user(actor)
            feed = _feed_of(actor) or _with_new_token(CalendarFeed(user=user))
    return _link_to(feed)


def reset_calendar_link(actor: Actor) -> CalendarLink:
    actor.require_no_impersonation()
    user = _held_user(actor)
    audit.record(actor, "calendar_reset", user)
    return _link_to(_with_new_token(_feed_of(actor) or CalendarFeed(user=user)))


def owner_of_feed(token: str) -> User:
    feed = select(CalendarFeed.user_id).filter_by(token_hash=digest(token))
    if user := first_of(live(User, User.id.in_(feed))):
        return user
    raise NotFound


def _feed_of(actor: Actor) -> CalendarFeed | None:
    return first_of(select(CalendarFeed).filter_by(user_id=actor.user_id))


def _held_user(actor: Actor) -> User:
    user = db.session.get_one(User, actor.user_id)
    lock(user)
    return user


def _with_new_token(feed: CalendarFeed) -> CalendarFeed:
    feed.token_hash, feed.sealed_token = new_stored_token()
    db.session.add(feed)
    return feed


def _link_to(feed: CalendarFeed) -> CalendarLink:
    return CalendarLink(url=absolute_url(f"/calendar/{decrypt(feed.sealed_token)}.ics"))

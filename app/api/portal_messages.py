from app.api.door import api
from app.api.portal import OWN_EVENT
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.queries import Page
from app.edge.gate import Access
from app.edge.lookups import PORTAL
from app.messaging import inbox, preferences
from app.messaging.calendars import links
from app.messaging.calendars.links import CalendarLink
from app.messaging.inbox import Message, MessageFilter, MessageOutput, UnreadCount
from app.messaging.preferences import TopicsInput, TopicsOutput
from app.people.models import Person


@api.get("/portal/messages", Access.SIGNED_IN)
def list_own_messages(actor: Actor, query: MessageFilter) -> Page[MessageOutput]:
    """The newest first, also those whose topic is switched off."""
    return inbox.list_messages(actor, query).converted(lambda found: [*map(MessageOutput.of_message, found)])


@api.get("/portal/messages/unread-count", Access.SIGNED_IN)
def count_unread_messages(actor: Actor) -> UnreadCount:
    return UnreadCount(unread=inbox.unread_count(actor))


@api.post("/portal/messages/read", Access.SIGNED_IN)
def read_all_messages(actor: Actor) -> UnreadCount:
    inbox.mark_read(actor)
    return UnreadCount(unread=inbox.unread_count(actor))


@api.get("/portal/messages/<message>", Access.SIGNED_IN, lookups=PORTAL)
def show_own_message(message: Message) -> MessageOutput:
    """It stays unread."""
    return MessageOutput.of_message(message)


@api.post("/portal/messages/<message>/read", Access.SIGNED_IN, lookups=PORTAL)
def read_own_message(actor: Actor, message: Message) -> MessageOutput:
    inbox.mark_read(actor, message)
    return MessageOutput.of_message(message)


@api.get(f"{OWN_EVENT}/mail-preferences", Access.SIGNED_IN, lookups=PORTAL)
def show_mail_preferences(person: Person) -> TopicsOutput:
    """They hold for this address at every event of the organisation."""
    return TopicsOutput.of_person(person)


@api.put(f"{OWN_EVENT}/mail-preferences", Access.SIGNED_IN, lookups=PORTAL)
def update_mail_preferences(actor: Actor, person: Person, body: Changes[TopicsInput]) -> TopicsOutput:
    preferences.choose_topics(actor, person, body)
    return TopicsOutput.of_person(person)


@api.get("/portal/calendar", Access.SIGNED_IN)
def show_calendar_link(actor: Actor) -> CalendarLink:
    """The caller's shifts as an iCalendar feed. Whoever has the link can read it."""
    return links.calendar_link(actor)


@api.post("/portal/calendar/reset", Access.SIGNED_IN)
def reset_calendar_link(actor: Actor) -> CalendarLink:
    """The old link stops working."""
    return links.reset_calendar_link(actor)

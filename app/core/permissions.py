"""Who may do what: the one table from role to permission."""

from enum import StrEnum

from app.core.i18n import Choice, _l


class Role(Choice):
    ORG_ADMIN = "org_admin", _l("Admin")
    EVENT_MANAGER = "event_manager", _l("Event manager")
    ORG_MEMBER = "org_member", _l("Member")
    SECTION_LEAD = "section_lead", _l("Section lead")
    DOOR_STAFF = "door_staff", _l("Door staff")


class PlatformRole(Choice):
    SUPER_ADMIN = "super_admin", _l("Platform admin")
    SUPPORT_AGENT = "support_agent", _l("Support agent")


class Permission(StrEnum):
    """Something that can be done within one organisation."""

    SEE_ORGANISATION = "see the organisation"
    EDIT_ORGANISATION = "edit the organisation"
    INVITE = "invite members"
    MANAGE_MEMBERS = "manage members"
    MANAGE_KEYS = "manage API keys"
    MANAGE_MAIL = "manage mail settings and templates, and read the mail log"
    SET_UP_PAYMENTS = "manage the payment settings and card readers"
    MANAGE_PRIVACY = "answer requests about personal data, and manage consents, legal holds and retention"
    READ_ACTIVITY = "read the activity log"
    LIST_EVENTS = "list the events that they can see"
    SEE_EVENT = "see an event"
    READ_ROTA = "read shifts and who is on them"
    FIND_PEOPLE = "look people up by name"
    READ = "read plans and people"
    CLAIM = "claim shifts"
    PLAN = "plan events"
    MANAGE_PEOPLE = "manage people"
    ASSIGN = "assign and approve shifts"
    WRITE_TO_CREW = "send mailings"
    MANAGE_FORMS = "build forms, and read and review all answers"
    SELL = "manage tickets, registrations and their payments"
    CHECK_IN = "scan people in and out at the door"
    TAKE_PAYMENT = "take what is still due on a ticket"
    MANAGE_DOOR = "manage the door's devices, and resolve their conflicts"
    FILL_IN = "fill in the forms that are handed to them"


_BELONGING = {Permission.SEE_ORGANISATION, Permission.LIST_EVENTS, Permission.FILL_IN}
_READING = {Permission.SEE_EVENT, Permission.READ_ROTA, Permission.FIND_PEOPLE, Permission.READ}
_AT_THE_DOOR = {Permission.CHECK_IN, Permission.TAKE_PAYMENT}
_MEMBER = _BELONGING | _READING | {Permission.CLAIM}

PERMISSIONS: dict[Role | PlatformRole, set[Permission]] = {
    Role.ORG_ADMIN: set(Permission),
    Role.EVENT_MANAGER: _MEMBER
    | {Permission.PLAN, Permission.MANAGE_PEOPLE, Permission.ASSIGN, Permission.WRITE_TO_CREW}
    | {Permission.MANAGE_FORMS, Permission.SELL, Permission.MANAGE_DOOR}
    | _AT_THE_DOOR,
    Role.ORG_MEMBER: _MEMBER,
    Role.SECTION_LEAD: _BELONGING,
    Role.DOOR_STAFF: _BELONGING,
    # Platform roles hold in every organisation, so they stop short of its plans and people.
    PlatformRole.SUPER_ADMIN: {Permission.SEE_ORGANISATION, Permission.EDIT_ORGANISATION, Permission.INVITE},
    PlatformRole.SUPPORT_AGENT: set(),
}
"""What a role may do throughout an organisation."""

GRANTED: dict[Role, set[Permission]] = {
    Role.SECTION_LEAD: {Permission.SEE_EVENT, Permission.READ_ROTA, Permission.ASSIGN, Permission.WRITE_TO_CREW},
    Role.DOOR_STAFF: {Permission.SEE_EVENT, Permission.FIND_PEOPLE} | _AT_THE_DOOR,
}
"""What a role may do in the section, or at the event, that it was granted for."""

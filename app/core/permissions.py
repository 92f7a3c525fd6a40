"""Who may do what: the one table from role to permission."""

from enum import StrEnum

from app.core.i18n import Choice, _l


class Role(Choice):
    ORG_ADMIN = "org_admin", _l("Admin")
    EVENT_MANAGER = "event_manager", _l("Event manager")
    ORG_MEMBER = "org_member", _l("Member")


class PlatformRole(Choice):
    SUPER_ADMIN = "super_admin", _l("Platform admin")
    SUPPORT_AGENT = "support_agent", _l("Support agent")


class Permission(StrEnum):
    """Something that can be done within one organisation."""

    SEE_ORGANISATION = "see the organisation"
    EDIT_ORGANISATION = "edit the organisation"
    INVITE = "invite members"
    MANAGE_MEMBERS = "manage members"
    READ = "read plans and people"
    CLAIM = "claim shifts"
    PLAN = "plan events"
    MANAGE_PEOPLE = "manage people"
    ASSIGN = "assign and approve shifts"


_MEMBER = {Permission.SEE_ORGANISATION, Permission.READ, Permission.CLAIM}

PERMISSIONS: dict[Role | PlatformRole, set[Permission]] = {
    Role.ORG_ADMIN: set(Permission),
    Role.EVENT_MANAGER: _MEMBER | {Permission.PLAN, Permission.MANAGE_PEOPLE, Permission.ASSIGN},
    Role.ORG_MEMBER: _MEMBER,
    # Platform roles hold in every organisation, so they stop short of its plans and people.
    PlatformRole.SUPER_ADMIN: {Permission.SEE_ORGANISATION, Permission.EDIT_ORGANISATION, Permission.INVITE},
    PlatformRole.SUPPORT_AGENT: set(),
}

"""Whoever is doing something: every service is told, and never finds out for itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from app.core.errors import NotAllowed, NotFound
from app.core.i18n import _
from app.core.permissions import GRANTED, PERMISSIONS, Permission, PlatformRole, Role


@dataclass(frozen=True)
class Part:
    """A top-level event, or one section in it or in one of its sub-events."""

    event_id: str
    section_id: str | None = None

    def meets(self, other: "Part") -> bool:
        sections = {self.section_id, other.section_id} - {None}
        return self.event_id == other.event_id and len(sections) < 2


@dataclass(frozen=True)
class Gate:
    """A paired device, and the event or sub-event at whose door it stands."""

    id: str
    event_id: str


@dataclass(frozen=True)
class Actor:
    """A user, an API key or a door's device. With none of them, a stranger or Muster itself."""

    user_id: str | None = None
    login_id: str | None = None
    api_key_id: str | None = None
    impersonator_id: str | None = None
    name: str = ""
    email: str = ""
    locale: str | None = None
    timezone: str = "UTC"
    platform_roles: frozenset[PlatformRole] = frozenset()
    roles: Mapping[str, Role] = field(default_factory=dict)  # By organisation id.
    grants: tuple[tuple[Role, Part], ...] = ()
    mfa_required_by: datetime | None = None  # Only for an admin, with or without MFA.
    has_mfa: bool = False
    address: str | None = None
    user_agent: str | None = None
    device: Gate | None = None

    @property
    def is_anonymous(self) -> bool:
        """Not a user, though perhaps an API key."""
        return self.user_id is None

    @property
    def is_identified(self) -> bool:
        return bool(self.user_id or self.api_key_id or self.device)

    @property
    def is_super_admin(self) -> bool:
        return PlatformRole.SUPER_ADMIN in self.platform_roles

    def can(self, permission: Permission, organisation_id: str, part: Part | None = None) -> bool:
        """A grant counts only when `part` is given. For a whole event, a grant on any section of it is enough."""
        held = [*self.platform_roles, self.roles.get(organisation_id)]
        if any(permission in PERMISSIONS[role] for role in held if role):
            return True
        return part is not None and any(permission in GRANTED[role] and part.meets(own) for role, own in self.grants)

    def require(self, permission: Permission, organisation_id: str, part: Part | None = None) -> None:
        if not self.can(permission, organisation_id, part):
            # An outsider must not learn that the thing exists.
            raise NotAllowed if organisation_id in self.roles else NotFound

    def only_sections(self, organisation_id: str) -> set[str] | None:
        """The sections whose rota they may read, or None for all of them."""
        if self.can(Permission.READ_ROTA, organisation_id):
            return None
        return {part.section_id for _role, part in self.grants if part.section_id}

    def require_super_admin(self) -> None:
        if not self.is_super_admin:
            raise NotAllowed

    def require_platform_role(self) -> None:
        if not self.platform_roles:
            raise NotAllowed

    def require_no_impersonation(self) -> None:
        if self.impersonator_id:
            raise NotAllowed(_("This is not possible while you act as someone else."))

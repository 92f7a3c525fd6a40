"""Whoever is doing something: every service is told, and never finds out for itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from app.core.errors import NotAllowed, NotFound
from app.core.permissions import PERMISSIONS, Permission, PlatformRole, Role


@dataclass(frozen=True)
class Actor:
    """With no user, a stranger or Muster itself."""

    user_id: str | None = None
    login_id: str | None = None
    name: str = ""
    email: str = ""
    locale: str | None = None
    timezone: str = "UTC"
    platform_roles: frozenset[PlatformRole] = frozenset()
    roles: Mapping[str, Role] = field(default_factory=dict)  # By organisation id.
    address: str | None = None
    user_agent: str | None = None

    @property
    def is_anonymous(self) -> bool:
        return self.user_id is None

    @property
    def is_super_admin(self) -> bool:
        return PlatformRole.SUPER_ADMIN in self.platform_roles

    def can(self, permission: Permission, organisation_id: str) -> bool:
        held = [*self.platform_roles, self.roles.get(organisation_id)]
        return any(permission in PERMISSIONS[role] for role in held if role)

    def require(self, permission: Permission, organisation_id: str) -> None:
        if not self.can(permission, organisation_id):
            # An outsider must not learn that the thing exists.
            raise NotAllowed if organisation_id in self.roles else NotFound

    def require_super_admin(self) -> None:
        if not self.is_super_admin:
            raise NotAllowed

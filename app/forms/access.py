"""Who may read and who may write the answers to a field. Every reply, filter, export and webhook asks here."""

from dataclasses import dataclass

from app.core.actor import Actor
from app.core.permissions import PERMISSIONS, Permission, Role
from app.forms.models import FormField


@dataclass(frozen=True)
class Viewer:
    role: Role | None = None
    is_respondent: bool = False  # They fill in this very submission, so they see what it asks.

    @classmethod
    def of(cls, actor: Actor, organisation_id: str, *, is_respondent: bool = False) -> "Viewer":
        return cls(actor.roles.get(organisation_id), is_respondent)

    @property
    def manages(self) -> bool:
        return self._can(Permission.MANAGE_FORMS)

    def reads(self, field: FormField) -> bool:
        is_plain = not (field.is_pii or field.is_admin_only)
        by_role = self.manages or (is_plain and self._can(Permission.READ))
        return (by_role or (self.is_respondent and field.is_asked)) and self._is_let_in(field, "read")

    def writes(self, field: FormField) -> bool:
        by_role = self.manages or (self.is_respondent and field.is_asked)
        return by_role and self.reads(field) and self._is_let_in(field, "write")

    def _can(self, permission: Permission) -> bool:
        return self.role is not None and permission in PERMISSIONS[self.role]

    def _is_let_in(self, field: FormField, verb: str) -> bool:
        """Restrictions are among members. Someone who is asked a question can always answer it."""
        roles = roles_that(verb, field)
        return roles is None or self.role in (None, Role.ORG_ADMIN, *roles)


RESPONDENT = Viewer(is_respondent=True)


def roles_that(verb: str, field: FormField) -> list[str] | None:
    """The only roles that may `read` or `write`, or None if the field names none."""
    restrictions = field.role_restrictions
    return restrictions.get(verb) if isinstance(restrictions, dict) else restrictions or None


def is_private(field: FormField) -> bool:
    """Such answers stay out of whatever goes to someone whose role is not known."""
    return field.is_pii or not field.is_asked or roles_that("read", field) is not None

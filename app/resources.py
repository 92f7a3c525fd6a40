"""The plain things that are only listed, added, changed and deleted.

A `Resource` holds the service side once. `app.api.resources` serves it as JSON and
`app.web.organiser.resources` as pages.
"""

from typing import Any, ClassVar, Generic, TypeVar

from blinker import Signal
from sqlalchemy import ColumnElement, Select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock_name
from app.core.errors import Invalid
from app.core.i18n import _
from app.core.inputs import Input
from app.core.models import Model, TenantModel
from app.core.permissions import Permission
from app.core.queries import all_of, find, live

ParentT = TypeVar("ParentT", bound=Model)
RowT = TypeVar("RowT", bound=TenantModel)

added = Signal()
"""Sent with `Organisation`, `Event` or `Membership`, and `actor` and `row`, so that others can make room for it."""

removing = Signal()
"""Sent with a row's class, and `actor`, `row` and `force`, before it is deleted. Those who use it let go or refuse."""


class Resource(Generic[ParentT, RowT]):
    """Rows under an organisation, or under whatever `parent_key` points at."""

    model: type[RowT]
    input: type[Input]
    permission: ClassVar[Permission]
    parent_key: ClassVar[str] = "organisation_id"
    order: ClassVar[tuple[str, ...]] = ("name",)
    has_unique_names: ClassVar[bool] = False

    def under(self, parent: ParentT) -> ColumnElement[bool]:
        condition: ColumnElement[bool] = getattr(self.model, self.parent_key) == parent.id
        return condition

    def query(self, *conditions: ColumnElement[bool]) -> Select[RowT]:
        return live(self.model, *conditions).order_by(*(getattr(self.model, name) for name in (*self.order, "id")))

    def all(self, parent: ParentT) -> list[RowT]:
        return all_of(self.query(self.under(parent)))

    def get(self, parent: ParentT, row_id: str) -> RowT:
        return find(self.model, row_id, self.under(parent))

    def create(self, actor: Actor, parent: ParentT, data: Input) -> RowT:
        organisation_id = parent.organisation_id if isinstance(parent, TenantModel) else parent.id
        actor.require(self.permission, organisation_id)
        values = {"organisation_id": organisation_id, self.parent_key: parent.id, **dict(data)}
        row = self.model(**self.completed(parent, None, values))
        self._check_name(parent, row)
        return audit.create(actor, row)

    def update(self, actor: Actor, parent: ParentT, row: RowT, data: Input, *, force: bool = False) -> RowT:
        actor.require(self.permission, row.organisation_id)
        if "name" in audit.update(actor, row, self.completed(parent, row, data.given())):
            self._check_name(parent, row)
        db.session.flush()
        return row

    def delete(self, actor: Actor, row: RowT, *, force: bool = False) -> None:
        actor.require(self.permission, row.organisation_id)
        remove(actor, row, force=force)

    def completed(self, parent: ParentT, row: RowT | None, values: dict[str, Any]) -> dict[str, Any]:
        """Override to check the values of a new row, or the changes to one, and to add those that follow from them."""
        return values

    def _check_name(self, parent: ParentT, row: Any) -> None:
        if self.has_unique_names:
            lock_name(f"{self.model.__tablename__} of {parent.id}")
            others: list[Any] = [other for other in self.all(parent) if other is not row]
            if row.name.casefold() in (other.name.casefold() for other in others):
                raise Invalid.field("name", _("This name is already in use."))


def remove(actor: Actor, row: Model, *, force: bool = False) -> None:
    removing.send(type(row), actor=actor, row=row, force=force)
    audit.delete(actor, row)

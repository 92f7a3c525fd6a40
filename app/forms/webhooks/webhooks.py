"""Adding, changing and deleting a form's webhooks."""

from typing import Any

from app.audit import log as audit
from app.core.actor import Actor
from app.core.crypto import encrypt
from app.core.db import db, lock_name
from app.core.errors import Invalid
from app.core.i18n import _
from app.core.inputs import Input
from app.core.permissions import Permission
from app.forms.models import FormSchema
from app.forms.webhooks.models import Webhook
from app.forms.webhooks.schemas import WebhookInput
from app.forms.webhooks.targets import Target
from app.resources import Resource

MAX_WEBHOOKS = 10


class Webhooks(Resource[FormSchema, Webhook]):
    model, input = Webhook, WebhookInput
    permission = Permission.MANAGE_FORMS
    parent_key = "form_schema_id"
    order = ("created_at",)

    def create(self, actor: Actor, parent: FormSchema, data: Input) -> Webhook:
        actor.require(self.permission, parent.organisation_id)
        lock_name(f"webhooks of {parent.id}")
        if len(self.all(parent)) >= MAX_WEBHOOKS:
            raise Invalid.field("url", _("A form can have at most %(count)s webhooks.", count=MAX_WEBHOOKS))
        values = self.completed(parent, None, dict(data))
        row = Webhook(organisation_id=parent.organisation_id, schema=parent, **values)
        return audit.create(actor, row, url_host=row.url_host, includes_private=row.includes_private)

    def update(self, actor: Actor, parent: FormSchema, row: Webhook, data: Input, *, force: bool = False) -> Webhook:
        """The log says that the address or the secret changed, and not what they are."""
        actor.require(self.permission, row.organisation_id)
        values = self.completed(parent, row, data.given())
        for name in ("url", "secret"):
            sealed = values.pop(f"sealed_{name}", getattr(row, f"sealed_{name}"))
            if sealed != getattr(row, f"sealed_{name}"):
                setattr(row, f"sealed_{name}", sealed)
                audit.record(actor, f"{name}_changed", row)
        audit.update(actor, row, values)
        db.session.flush()
        return row

    def completed(self, parent: FormSchema, row: Webhook | None, values: dict[str, Any]) -> dict[str, Any]:
        if url := values.pop("url", None):
            values |= {"sealed_url": encrypt(url), "url_host": Target.of(url).host}
        if "secret" in values:
            secret = values.pop("secret")
            values["sealed_secret"] = secret and encrypt(secret)
        name = values.get("name", row and row.name)
        has_own_name = name and not (row and name == row.url_host)
        return values | {"name": name if has_own_name else values.get("url_host", row and row.url_host)}


webhooks = Webhooks()

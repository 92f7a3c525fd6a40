"""The logo, colours, footer and Reply-To of an organisation's mail."""

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock
from app.core.permissions import Permission
from app.mail.looks import chosen_look, settings_of
from app.mail.models import MailSettings
from app.messaging.mailroom.schemas import MailSettingsInput, MailSettingsOutput
from app.organisations.models import Organisation


def read_settings(organisation: Organisation) -> MailSettingsOutput:
    look = chosen_look(organisation.id)
    return MailSettingsOutput.of(look, primary_color=look.colour, secondary_color=look.accent)


def change_settings(actor: Actor, organisation: Organisation, data: MailSettingsInput) -> None:
    actor.require(Permission.MANAGE_MAIL, organisation.id)
    lock(organisation)
    stored = settings_of(organisation.id) or MailSettings(organisation_id=organisation.id)
    db.session.add(stored)
    db.session.flush()
    audit.update(actor, stored, data.given())

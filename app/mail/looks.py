"""An organisation's logo, colours, footer and Reply-To, as a letter carries them."""

from typing import Protocol

from pydantic import BaseModel
from sqlalchemy import Select

from app.core.colours import MUSTER_COLOUR, ink_on
from app.core.prepared import Prepared
from app.core.queries import live
from app.mail.models import MailSettings


class Sender(Protocol):
    """An organisation or an event, whose packages are above this one."""

    @property
    def id(self) -> str: ...

    @property
    def name(self) -> str: ...

    @property
    def logo_url(self) -> str | None: ...


class Look(BaseModel):
    """With nothing set, it is Muster's own."""

    logo_url: str | None = None
    primary_color: str | None = None
    secondary_color: str | None = None
    footer_text: str | None = None
    reply_to_email: str | None = None
    reply_to_name: str | None = None

    @property
    def colour(self) -> str:
        return self.primary_color or MUSTER_COLOUR

    @property
    def ink(self) -> str:
        return ink_on(self.colour)

    @property
    def accent(self) -> str:
        return self.secondary_color or self.colour


def settings_of(organisation_id: str) -> MailSettings | None:
    return _settings.first(organisation_id)


@Prepared
def _settings(organisation_id: str) -> Select[MailSettings]:
    return live(MailSettings, MailSettings.organisation_id == organisation_id)


def chosen_look(organisation_id: str) -> Look:
    """Only what the mail settings say."""
    stored = settings_of(organisation_id)
    return Look.model_validate(stored, from_attributes=True) if stored else Look()


def look_of(organisation: Sender, event: Sender | None = None, *, chosen: Look | None = None) -> Look:
    """`chosen` stands in for the mail settings, to try others out."""
    look = chosen or chosen_look(organisation.id)
    logo_url = look.logo_url or (event.logo_url if event else None) or organisation.logo_url
    return look.model_copy(update={"logo_url": logo_url})

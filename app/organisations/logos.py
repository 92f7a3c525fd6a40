"""The logo of an organisation or an event."""

from app.audit import log as audit
from app.core import storage
from app.core.actor import Actor
from app.core.errors import Invalid
from app.core.file_kinds import IMAGES, kind_of_file
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.storage import Upload
from app.organisations.models import LogoOwner, Organisation

LOGOS = "logos"
MAX_LOGO_MEGABYTES = 5


def set_organisation_logo(actor: Actor, organisation: Organisation, upload: Upload | None) -> None:
    actor.require(Permission.EDIT_ORGANISATION, organisation.id)
    replace_logo(actor, organisation, upload)


def replace_logo(actor: Actor, owner: LogoOwner, upload: Upload | None) -> None:
    """Without an upload, the logo is removed."""
    if owner.logo_file:
        storage.discard(LOGOS, owner.logo_file)
    audit.update(actor, owner, {"logo_file": upload and storage.store(LOGOS, upload.content, _suffix(upload))})


def _suffix(upload: Upload) -> str:
    if len(upload.content) > MAX_LOGO_MEGABYTES * 2**20:
        raise Invalid.field("file", _("A logo can be at most %(size)s MB.", size=MAX_LOGO_MEGABYTES))
    if kind := kind_of_file(upload, IMAGES):
        return kind.suffix
    raise Invalid.field("file", _("Choose a PNG, JPEG, GIF or WebP image."))

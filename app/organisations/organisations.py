"""Finding, making and changing organisations."""

import re

from sqlalchemy import Select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.errors import NotAllowed, NotFound
from app.core.i18n import _l, speaking
from app.core.permissions import Permission, Role
from app.core.prepared import Prepared
from app.core.queries import Page, Paging, live, page_of, with_id
from app.core.slugs import free_slug
from app.core.text import SLUG_PATTERN
from app.organisations.models import CrowdType, Membership, Organisation, SystemType
from app.organisations.schemas import OrganisationInput
from app.resources import added


class ReadOnly(NotAllowed):
    code = "ORGANISATION_READ_ONLY"
    default_message = _l("This organisation is suspended or cancelled: it can be read, but not changed.")


def require_writable(organisation: Organisation) -> None:
    if organisation.is_read_only:
        raise ReadOnly


def get_organisation(id_or_slug: str) -> Organisation:
    """Whether the actor may know of it is for `Actor.require` to say."""
    if organisation := with_id(Organisation, id_or_slug):
        return organisation
    if re.fullmatch(SLUG_PATTERN, id_or_slug) and (organisation := _with_slug.first(id_or_slug)):
        return organisation
    raise NotFound


@Prepared
def _with_slug(slug: str) -> Select[Organisation]:
    return live(Organisation, Organisation.slug == slug)


def list_organisations(actor: Actor, paging: Paging) -> Page[Organisation]:
    actor.require_super_admin()
    return page_of(live(Organisation).order_by(Organisation.name, Organisation.id), paging)


def create_organisation(actor: Actor, data: OrganisationInput) -> Organisation:
    actor.require_super_admin()
    slug = free_slug(Organisation.slug, data.slug, data.name)
    organisation = audit.create(actor, Organisation(name=data.name, slug=slug, locale=data.locale))
    db.session.add(Membership(organisation=organisation, user_id=actor.user_id, role=Role.ORG_ADMIN))
    with speaking(organisation.locale):
        db.session.add_all(
            CrowdType(organisation_id=organisation.id, name=kind.label, system_type=kind) for kind in SystemType
        )
    added.send(Organisation, actor=actor, row=organisation)
    return organisation


def update_organisation(
    actor: Actor, organisation: Organisation, data: OrganisationInput, action: str = "updated"
) -> Organisation:
    actor.require(Permission.EDIT_ORGANISATION, organisation.id)
    values = data.given(without=("slug",))
    if data.slug not in (None, organisation.slug):
        values["slug"] = free_slug(Organisation.slug, data.slug, organisation.name)
    audit.update(actor, organisation, values, action)
    db.session.flush()
    return organisation

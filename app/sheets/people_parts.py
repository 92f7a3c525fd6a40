"""The crowd types, companies and tags that a people sheet names: those that exist, and those to be made."""

from app.core.actor import Actor
from app.core.db import db
from app.core.i18n import _
from app.core.queries import live
from app.core.text import name_key
from app.organisations.models import Company, CrowdType, Organisation
from app.organisations.resources import companies, crowd_types, person_tags
from app.organisations.schemas import CompanyInput, PersonTagInput
from app.sheets.cells import BadCell, quoted
from app.sheets.headers import heading_key
from app.sheets.people_fields import CROWD_WORDS


class Labels:
    """Looked up by name. Of namesakes, the oldest is meant."""

    def __init__(self, organisation: Organisation) -> None:
        self._organisation = organisation
        self.crowd_types = {each.id: each for each in crowd_types.for_crew(organisation)}
        theirs = live(Company, Company.organisation_id == organisation.id).order_by(Company.created_at.desc())
        listed = db.session.execute(theirs.with_only_columns(Company.id, Company.name))
        self.company_keys = {company_id: name_key(name) for company_id, name in listed}
        self.company_ids = {key: company_id for company_id, key in self.company_keys.items()}
        self.tag_ids = {name_key(name): tag_id for tag_id, name in person_tags.names(organisation.id).items()}

    def crowd_type(self, name: str, held: str | None) -> CrowdType:
        """`held` is the id of the one that the person has. Its kind will do for a name, in any language."""
        ours = sorted(self.crowd_types.values(), key=lambda each: (each.id != held, each.created_at))
        found = [each for each in ours if name_key(each.name) == name_key(name)]
        if found := found or [each for each in ours if each.system_type is CROWD_WORDS.get(heading_key(name))]:
            return found[0]
        names = ", ".join(each.name for each in self.crowd_types.values())
        raise BadCell(_("%(value)s is not one of: %(choices)s.", value=quoted(name), choices=names))

    def stored_company(self, actor: Actor, name: str) -> str:
        if (key := name_key(name)) not in self.company_ids:
            self.company_ids[key] = companies.create(actor, self._organisation, CompanyInput(name=name)).id
        return self.company_ids[key]

    def stored_tag(self, actor: Actor, name: str) -> str:
        if (key := name_key(name)) not in self.tag_ids:
            self.tag_ids[key] = person_tags.create(actor, self._organisation, PersonTagInput(name=name)).id
        return self.tag_ids[key]

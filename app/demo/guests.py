"""The sample festival's guests, a partner who fills their own list, and an artist with a form to fill in."""

from datetime import datetime, time, timedelta

from app.core.actor import Actor
from app.core.clock import now
from app.core.inputs import with_optional_keys
from app.events.models import Event
from app.forms import forms
from app.forms.models import Purpose
from app.forms.schemas import FormFilter, FormInput
from app.organisations.models import SystemType
from app.organisations.resources import companies, crowd_types
from app.organisations.schemas import CompanyInput
from app.people import portal_tokens
from app.people.crowd_lists import partners
from app.people.crowd_lists.guests import add_pasted
from app.people.crowd_lists.lists import crowd_lists
from app.people.crowd_lists.schemas import CrowdListInput, PastedNames
from app.people.persons import create_person
from app.people.schemas import PersonInput

GUESTS = """
Marit Hoekstra, marit.hoekstra@example.org
Desmond Achebe, desmond.achebe@example.org
Céline Dufour
Pieter van Dongen, pieter.van.dongen@example.org
Wanda Zielińska
Theo Marchetti, theo.marchetti@example.org
Greta Holm
"""
BREWERS = """
Bram Kuiper, bram.kuiper@example.org
Esra Aydin, esra.aydin@example.org
Owen Pritchard
"""


def invite_guests(actor: Actor, event: Event) -> None:
    kinds = {each.system_type: each.id for each in crowd_types.all(event.organisation)}
    ours = CrowdListInput(name="Guest list", crowd_type_id=kinds[SystemType.GUEST], max_persons=25, auto_approve=True)
    add_pasted(actor, crowd_lists.create(actor, event, ours), PastedNames(names=GUESTS))
    _give_a_partner_places(actor, event, kinds[SystemType.PARTNER])
    _book_an_artist(actor, event, kinds[SystemType.ARTIST])


def _give_a_partner_places(actor: Actor, event: Event, crowd_type_id: str) -> None:
    brewery = companies.create(actor, event.organisation, CompanyInput(name="Old Mill Brewery"))
    settings = {"crowd_type_id": crowd_type_id, "recipient_company_id": brewery.id, "max_persons": 8}
    data = CrowdListInput.parse({"name": "Old Mill’s guests", "type": "external", "auto_approve": True, **settings})
    theirs = crowd_lists.create(actor, event, data)
    partners.make_link(actor, theirs)
    add_pasted(Actor(), theirs, PastedNames(names=BREWERS), by_partner=True)


def _book_an_artist(actor: Actor, event: Event, crowd_type_id: str) -> None:
    [advance] = forms.list_forms(event.organisation, FormFilter(purpose=Purpose.ARTIST_ADVANCE)).items
    deadline = datetime.combine((event.start_date or now().date()) - timedelta(days=14), time(18))
    changes = {"crowd_type_id": crowd_type_id, "submission_deadline": deadline}
    forms.update_form(actor, advance, with_optional_keys(FormInput).parse(changes))
    details = {"first_name": "Juno", "last_name": "Vale", "email": "juno.vale@example.org", "status": "approved"}
    artist = create_person(actor, event, PersonInput.parse(details | {"crowd_type_id": crowd_type_id}))
    portal_tokens.make_link(actor, artist)

"""What a partner does with the link of an external list. These routes take no notice of who is signed in."""

from app.api.door import api
from app.core.inputs import Changes
from app.core.queries import Page, Paging
from app.edge import limits
from app.edge.gate import Access, Options
from app.edge.incoming import stranger
from app.edge.lookups import PARTNER
from app.people.crowd_lists import guests, partners
from app.people.crowd_lists.models import CrowdList
from app.people.crowd_lists.schemas import GuestInput, GuestOutput, PartnerList, PastedNames, PasteResult
from app.people.models import Person

LIST = "/public/crowd-lists/<list_token>"
_BY_LINK: Options = {"lookups": PARTNER, "limits": limits.PARTNER_LINK}


@api.get(LIST, Access.PUBLIC, **_BY_LINK)
def show_partner_list(crowd_list: CrowdList) -> PartnerList:
    return PartnerList.of(crowd_list, company_name=crowd_list.recipient_company and crowd_list.recipient_company.name)


@api.get(f"{LIST}/persons", Access.PUBLIC, **_BY_LINK)
def list_partner_guests(crowd_list: CrowdList, query: Paging) -> Page[GuestOutput]:
    """Only those who were added through the link."""
    return partners.own_guests(crowd_list, query).converted(GuestOutput.each)


@api.post(f"{LIST}/persons", Access.PUBLIC, status=201, lookups=PARTNER, limits=limits.PARTNER_LINK)
def add_partner_guest(crowd_list: CrowdList, body: GuestInput) -> GuestOutput:
    """Always makes a new person, whether or not the organisers know the address, and sends no mail."""
    return GuestOutput.of(guests.add_guest(stranger(), crowd_list, body, by_partner=True))


@api.post(f"{LIST}/names", Access.PUBLIC, status=201, lookups=PARTNER, limits=limits.PARTNER_LINK)
def paste_partner_guests(crowd_list: CrowdList, body: PastedNames) -> PasteResult:
    """Adds all of them, or none."""
    return guests.add_pasted(stranger(), crowd_list, body, by_partner=True)


@api.put(f"{LIST}/persons/<guest>", Access.PUBLIC, **_BY_LINK)
def correct_partner_guest(crowd_list: CrowdList, guest: Person, body: Changes[GuestInput]) -> GuestOutput:
    """Without `auto_approve`, another name or address makes an approved person `pending` again."""
    return GuestOutput.of(partners.correct_guest(stranger(), crowd_list, guest, body))


@api.delete(f"{LIST}/persons/<guest>", Access.PUBLIC, **_BY_LINK)
def remove_partner_guest(crowd_list: CrowdList, guest: Person) -> None:
    partners.remove_guest(stranger(), crowd_list, guest)

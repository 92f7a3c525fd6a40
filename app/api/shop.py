"""What is for sale. These routes take no notice of who is signed in. Ordering is in registrations.py."""

from app.accounts.schemas import AddressInput
from app.api.door import api
from app.api.public_forms import Reading
from app.core.i18n import _, current_language
from app.core.outputs import Output
from app.edge import limits
from app.edge.gate import Access
from app.edge.language import speak_as_asked
from app.edge.lookups import PUBLIC
from app.events.models import Event
from app.organisations.models import Organisation
from app.registrations import lost_links, storefront
from app.registrations.storefront import ListedEvent, PublicShop


class LinkAskedFor(Output):
    message: str


@api.get("/public/organisations/<organiser>/events", Access.PUBLIC, lookups=PUBLIC)
def list_public_events(organiser: Organisation) -> list[ListedEvent]:
    """`organiser` is the organisation's slug or id. Drafts and sub-events are left out."""
    return storefront.overview(organiser)


@api.get("/public/events/<event>/shop", Access.PUBLIC, lookups=PUBLIC)
def show_shop(event: Event, query: Reading) -> PublicShop:
    """All that is needed to put an order together."""
    speak_as_asked(current_language())
    return storefront.public_shop(event)


@api.post("/public/events/<event>/self-service-link", Access.PUBLIC, lookups=PUBLIC, limits=limits.MAILED_LINK)
def ask_for_self_service_link(event: Event, body: AddressInput) -> LinkAskedFor:
    """Mails a buyer their link again. The reply is the same for an address that is not known."""
    lost_links.ask_for_links(event, body.email)
    return LinkAskedFor(message=_("If %(email)s was used to register, the link is on its way.", email=body.email))

from app.api.door import ORG, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.organisations.models import Organisation
from app.search import finding
from app.search.finding import Hit, SearchInput


@api.get(f"{ORG}/search", Permission.LIST_EVENTS)
def search(actor: Actor, org: Organisation, query: SearchInput) -> list[Hit]:
    """Events, people, attendees and shifts, as far as the caller may see them."""
    return finding.search(actor, org, query)

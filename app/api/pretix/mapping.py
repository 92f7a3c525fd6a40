"""On Muster's own API: what pretix's API calls an event and its parts."""

from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.door.pretix import catalogue, naming
from app.door.pretix.replies import MappingOutput
from app.door.pretix.schemas import SlugInput
from app.events.models import Event


@api.get(f"{EVENT}/pretix", Permission.MANAGE_DOOR)
def show_pretix_mapping(actor: Actor, event: Event) -> MappingOutput:
    """For a sub-event, that of its festival."""
    return catalogue.mapping_of(actor, event)


@api.put(f"{EVENT}/pretix", Permission.MANAGE_DOOR)
def update_pretix_mapping(actor: Actor, event: Event, body: SlugInput) -> MappingOutput:
    naming.change_slug(actor, event, body)
    return catalogue.mapping_of(actor, event)

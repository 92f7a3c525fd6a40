"""Where shifts take place."""

from sqlalchemy import ColumnElement

from app.core.permissions import Permission
from app.core.queries import all_of
from app.events.models import Event, Location
from app.events.schemas import LocationInput
from app.resources import Resource


class Locations(Resource[Event, Location]):
    model, input = Location, LocationInput
    permission = Permission.PLAN
    parent_key = "event_id"

    def usable_in(self, event: Event) -> ColumnElement[bool]:
        """A sub-event also uses its festival's locations."""
        return Location.event_id.in_({event.id, event.top_id})

    def usable(self, event: Event) -> list[Location]:
        return all_of(self.query(self.usable_in(event)))


locations = Locations()

"""What pretix's API calls the festival, its door, an order and a pass."""

from tests.support.gates import secret_of
from tests.support.pretix_scan import Script


def grow(world, name):
    festival = world.festival
    mapping = festival.organiser.get(f"{festival.url}/pretix")
    # Reading them gives everyone a number, which the sweep of the roles could not commit.
    orders = Script(festival).all("orders/")
    return {
        "event_slug": {"id": mapping["event_slug"]},
        "checkin_list": {"id": str(mapping["lists"][0]["id"])},
        "order": {"id": orders[0]["code"]},
        "secret": {"id": secret_of(festival, world.volunteer.person["id"])},
    }

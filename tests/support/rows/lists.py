"""`world.guest_list` is the first list, and gains everyone who is new."""

from tests.support.lists import GuestList


def grow(world, name):
    newest = world.newest
    settings = {"crowd_type_id": newest["crowd_type"]["id"], "recipient_company_id": newest["company"]["id"]}
    added = GuestList(world.festival, name, type="external", max_persons=100, **settings)
    added.add(world.volunteer.person)
    first = world.guest_list = getattr(world, "guest_list", added)
    first.add(newest["person"])
    return {"crowd_list": {"id": added.id}}

"""`world.guest_list` is the first list, and gains everyone who is new."""

from tests.support.forms import Form
from tests.support.lists import GuestList, Partner, Portal


def grow(world, name):
    festival, newest, volunteer = world.festival, world.newest, world.volunteer.person
    settings = {"crowd_type_id": newest["crowd_type"]["id"], "recipient_company_id": newest["company"]["id"]}
    added = GuestList(festival, name, type="external", max_persons=100, **settings)
    added.add(volunteer)
    if not hasattr(world, "guest_list"):
        world.guest_list = added
        Partner(added), Portal(festival, volunteer)
        # Links of their own, because the sweeps replace and revoke those of the rows that a URL names.
        world.partner = Partner(GuestList(festival, f"Partner {name}", type="external", max_persons=100))
        world.portal = Portal(festival, festival.person(f"Artist {name}"))
        world.portal.ask(world.form)
    world.guest_list.add(newest["person"])
    Form(festival, name=f"For their type {name}", crowd_type_id=volunteer["crowd_type_id"])
    world.portal.ask(Form(festival, name=f"For them {name}"))
    return {
        "crowd_list": {"id": added.id},
        "list_token": {"id": world.partner.token},
        "guest": world.partner.add(f"Guest {name}"),
        "portal_token": {"id": world.portal.token},
        "asked_form": {"id": world.form.id},
    }

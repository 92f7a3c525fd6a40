"""An unpaid registration of two people, with an add-on."""

from tests.support.shop import Shop


def grow(world, name):
    shop = Shop(world.festival)
    ticket_type, addon = shop.ticket_type(name, description=name), shop.addon(name, description=name)
    receipt = shop.buy(ticket_type, name, companions=[name], addons=[{"addon_id": addon["id"]}])
    registration = shop.read(receipt)
    return {
        "manage_token": {"id": receipt["manage_token"]},
        "ticket_type": ticket_type,
        "addon": addon,
        "registration": registration,
        "ticket": registration["tickets"][1],
    }

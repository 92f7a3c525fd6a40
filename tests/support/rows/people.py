"""The volunteer has one more double, and was at one more earlier event."""

from tests.support.plans import Festival


def grow(world, name):
    sam = world.volunteer
    last_year = Festival(world.cast, f"Earlier {name}", start_date="2020-07-10", end_date="2020-07-12")
    last_year.assign(last_year.person(sam.name), last_year.shift(day="2020-07-10"))
    return {"other_person": world.festival.person(sam.name, email=None, phone="0612345678", motivation=name)}

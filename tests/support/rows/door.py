"""A paired device, and a scan in conflict."""

from tests.support.gates import Gate, mutation


def grow(world, name):
    festival, person_id = world.festival, world.newest["person"]["id"]
    gate = Gate(festival, name)
    gate.upload(mutation(person_id), mutation(person_id, "exit", minutes_ago=5), {"name": name})
    return {"device": gate.device, "scan": festival.organiser.get(f"{festival.url}/sync-mutations?status=rejected")[0]}

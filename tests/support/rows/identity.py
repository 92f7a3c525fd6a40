"""The newest member has a tag, and someone with their address waits to be matched."""


def grow(world, name):
    festival, admin, member = world.festival, world.cast.admin, world.newest["member"]
    double = festival.person(name, email=member.email)
    tag = {"person_tag_id": world.newest["person_tag"]["id"]}
    return {
        "identity_match": {"id": double["pending_identity_match"]["match_id"]},
        "any_person": double,
        "user_tag": admin.post(f"{festival.org_url}/users/{member.id}/tags", tag),
    }

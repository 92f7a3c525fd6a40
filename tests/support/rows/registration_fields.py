def grow(world, name):
    festival, admin = world.festival, world.cast.admin
    field = admin.post(f"{festival.url}/registration-fields", {"label": name, "field_type": "tag_picker"})
    values = {field["slug"]: [world.newest["person_tag"]["id"]]}
    admin.put(f"{festival.person_url(world.volunteer.person)}/field-values", {"values": values})
    return {"registration_field": field}

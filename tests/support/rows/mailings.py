"""One mailing of each sort. The first is to the bar and still waits, so that its lead can see and cancel it."""


def grow(world, name):
    festival = world.festival

    def write(audience, **fields):
        body = {"audience": audience, "subject": name, "body_text": name, **fields}
        return world.cast.admin.post(f"{festival.url}/mailings", body)

    waiting = write({"section_id": festival.bar["id"]}, send_at="2037-07-01T09:00")
    write({"shift_id": world.shift["id"]})
    write({"filter": {"tag": world.newest["person_tag"]["id"]}})
    return {"mailing": waiting}

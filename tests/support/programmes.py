"""Conference programmes, as frab and pretalx write them."""

import json
from io import BytesIO
from xml.sax.saxutils import escape

from tests.support.plans import FRIDAY


def talk(title, start="10:00", duration="01:00", *, room="Big Top", day=FRIDAY, **fields):
    own = {"guid": f"guid-{title}", "title": title, "room": room, "start": start, "duration": duration}
    return own | {"date": f"{day}T{start}:00+02:00"} | fields


def as_json(*talks):
    rooms = {each["room"]: [other for other in talks if other["room"] == each["room"]] for each in talks}
    return json.dumps({"schedule": {"conference": {"days": [{"date": FRIDAY, "rooms": rooms}]}}}).encode()


def as_xml(*talks, conference=""):
    def event(each):
        inside = "".join(f"<{key}>{escape(value)}</{key}>" for key, value in each.items() if key != "guid")
        return f'<room name="{escape(each["room"])}"><event guid="{escape(each["guid"])}">{inside}</event></room>'

    days = f'<day date="{FRIDAY}">{"".join(map(event, talks))}</day>'
    return f"<schedule><conference>{conference}</conference>{days}</schedule>".encode()


def send_programme(festival, content, *, expect=200, **options):
    form = {"file": (BytesIO(content), "schedule"), "section_id": festival.bar["id"], **options}
    return festival.organiser.post(f"{festival.url}/schedule/import", data=form, expect=expect)

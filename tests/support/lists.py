"""Keeping a crowd list through the API, in few words."""


class GuestList:
    """`url` is its API path, and `page` its organiser page."""

    def __init__(self, festival, name="Guests", **settings):
        self.festival, self.organiser = festival, festival.organiser
        body = {"name": name, "crowd_type_id": festival.crowd_types["GUEST"], **settings}
        self.id = self.organiser.post(f"{festival.url}/crowd-lists", body)["id"]
        self.url, self.page = f"{festival.url}/crowd-lists/{self.id}", f"{festival.page}/lists/{self.id}"

    def read(self):
        return self.organiser.get(self.url)

    def change(self, *, expect=200, **settings):
        return self.organiser.put(self.url, settings, expect=expect)

    def add(self, person, *, expect=201):
        return self.organiser.post(f"{self.url}/persons", {"person_id": person["id"]}, expect=expect)

    def persons(self, **filters):
        return self.organiser.get(f"{self.url}/persons", query_string=filters)

    def names(self):
        return [each["full_name"] for each in self.persons()]

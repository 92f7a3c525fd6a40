"""Crowd lists, and the two kinds of link that need no account, through the API in few words."""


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


class Partner:
    """Someone who holds a new link of a list. `url` is its public API path, and `page` its page."""

    def __init__(self, guest_list):
        self.api = guest_list.festival.cast.stranger
        self.token = guest_list.organiser.post(f"{guest_list.url}/link")["token"]
        self.url, self.page = f"/public/crowd-lists/{self.token}", f"/l/{self.token}"

    def read(self, *, expect=200):
        return self.api.get(self.url, expect=expect)

    def add(self, name, *, expect=201, **details):
        first_name, _, last_name = name.partition(" ")
        body = {"first_name": first_name, "last_name": last_name, **details}
        return self.api.post(f"{self.url}/persons", body, expect=expect)

    def paste(self, *lines, expect=201):
        return self.api.post(f"{self.url}/names", {"names": "\n".join(lines)}, expect=expect)

    def correct(self, guest, *, expect=200, **details):
        return self.api.put(f"{self.url}/persons/{guest['id']}", details, expect=expect)

    def remove(self, guest, *, expect=204):
        return self.api.delete(f"{self.url}/persons/{guest['id']}", expect=expect)

    def names(self):
        return [each["full_name"] for each in self.api.get(f"{self.url}/persons")]


class Portal:
    """Someone who holds a person's new portal token. `url` is its public API path, and `page` its page."""

    def __init__(self, festival, person):
        self.festival, self.person, self.api = festival, person, festival.cast.stranger
        self.token_url = f"{festival.person_url(person)}/portal-token"
        self.token = festival.organiser.post(self.token_url, expect=201)["token"]
        self.url, self.page = f"/public/portal/{self.token}", f"/p/{self.token}"

    def auth(self):
        return self.api.send("POST", "/portal/token-auth", {"token": self.token})

    def ask(self, form, **options):
        body = {"subject_type": "person", "subject_id": self.person["id"], **options}
        return self.festival.organiser.post(f"{self.festival.org_url}/forms/schemas/{form.id}/submissions", body)

    def states(self):
        return {each["name"]: each["state"] for each in self.api.get(self.url)["forms"]}

    def form_url(self, form):
        return f"{self.url}/forms/{form.id}"

    def read(self, form, *, expect=200):
        return self.api.get(self.form_url(form), expect=expect)

    def save(self, form, *, expect=200, **values):
        return self.api.put(self.form_url(form), {"values": values}, expect=expect)

    def submit(self, form, section=None, *, expect=200, **values):
        part = f"/sections/{section['id']}" if section else ""
        return self.api.post(f"{self.form_url(form)}{part}/submit", {"values": values}, expect=expect)

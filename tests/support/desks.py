"""Working the crew desk through the API, in few words."""

from tests.support.gates import secret_of


class Desk:
    def __init__(self, festival, api=None):
        self.festival, self.api = festival, api or festival.organiser
        self.url, self.page = f"{festival.url}/crew-desk", f"{festival.page}/crew-desk"

    def place_url(self, place):
        return f"{self.festival.url}/shift-assignments/{place['id']}"

    def do(self, step, place, **options):
        return self.api.post(f"{self.place_url(place)}/{step}", **options)

    def undo(self, step, place, **options):
        return self.api.delete(f"{self.place_url(place)}/{step}", **options)

    def correct(self, place, *, expect=200, **body):
        return self.api.put(f"{self.place_url(place)}/hours", body, expect=expect)

    def scan(self, holder, **options):
        secret = holder if isinstance(holder, str) else secret_of(self.festival, holder["id"])
        return self.api.post(f"{self.url}/scan", {"secret": secret}, **options)

    def board(self, **query):
        """First names in the lists that have any, and by title how many each short shift is missing."""
        board = self.api.get(self.url, query_string=query)
        lists = {name: first_names(board[name]) for name in ("late", "on_now", "expected", "gone")}
        lists["short"] = {each["shift"]["title"]: each["missing"] for each in board["short"]}
        return {name: listed for name, listed in lists.items() if listed}

    def replacements(self, shift, **query):
        return self.api.get(f"{self.festival.url}/shifts/{shift['id']}/replacements", query_string=query)

    def put_on(self, person, shift, *, expect=201, **body):
        url = f"{self.festival.url}/shifts/{shift['id']}/replacements"
        return self.api.post(url, {"person_id": person["id"], **body}, expect=expect)

    def hours(self, **query):
        """By first name, planned and worked."""
        listed = self.api.get(f"{self.festival.url}/hours", query_string=query)
        return {each["person"]["first_name"]: (each["hours_planned"], each["hours_worked"]) for each in listed}


def first_names(rows):
    return [each["person"]["first_name"] for each in rows]

"""Building and filling in a form through the API, in few words."""

import base64
import secrets
from io import BytesIO

PDF = b"%PDF-1.7\n"
PNG = base64.b64decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==")
DRAWING = f"data:image/png;base64,{base64.b64encode(PNG).decode()}"


def when(slug, operator="equals", value=None):
    return {"show_when": {"all": [{"field_slug": slug, "operator": operator, "value": value}]}}


def values_in(submission):
    return {slug: answer["value"] for slug, answer in submission["values"].items()}


class Form:
    """A published form of a festival. `url` is its API path, `public` its public API path, `page` its public page."""

    def __init__(self, festival, purpose="custom", *, schema=None, **settings):
        self.festival, self.organiser, self.stranger = festival, festival.organiser, festival.cast.stranger
        body = {"name": "Questions", "purpose": purpose, "event_id": festival.id, **settings}
        self.id = (schema or self.organiser.post(f"{festival.org_url}/forms/schemas", body))["id"]
        self.url = f"{festival.org_url}/forms/schemas/{self.id}"
        self.token = self.organiser.post(f"{self.url}/publish")["public_token"]
        self.public, self.page = f"/public/forms/{self.token}", f"/f/{self.token}"

    @classmethod
    def default_of(cls, festival):
        listed = festival.organiser.get(f"{festival.org_url}/forms/schemas?event_id={festival.id}")
        return cls(festival, schema=next(each for each in listed if each["is_default"]))

    def read(self):
        return self.organiser.get(self.url)

    def change(self, *, expect=200, **settings):
        return self.organiser.put(self.url, settings, expect=expect)

    def field(self, slug, field_type="TEXT", *, expect=201, **settings):
        body = {"slug": slug, "label": slug.replace("_", " ").capitalize(), "field_type": field_type, **settings}
        return self.organiser.post(f"{self.url}/fields", body, expect=expect)

    def field_url(self, field):
        return f"{self.url}/fields/{field['id']}"

    def section(self, name, **settings):
        return self.organiser.post(f"{self.url}/sections", {"name": name, **settings})

    def draft(self, *, expect=201, **body):
        return self.stranger.post(
            f"{self.public}/submissions", {"idempotency_key": secrets.token_hex(8), **body}, expect=expect
        )

    def draft_url(self, draft):
        return f"{self.public}/submissions/{draft['id']}"

    def save(self, draft, *, expect=200, **values):
        return self.stranger.put(self.draft_url(draft), {"values": values}, expect=expect)

    def upload(self, draft, slug, content=PDF, filename="rider.pdf", *, expect=200):
        data = {"field": slug, "file": (BytesIO(content), filename)}
        return self.stranger.post(f"{self.draft_url(draft)}/files", data=data, expect=expect)

    def submit(self, draft=None, *, expect=200, **values):
        return self.stranger.post(f"{self.draft_url(draft or self.draft())}/submit", {"values": values}, expect=expect)

    def sign_up(self, name="Noor Jansen", **values):
        email = f"{name.split()[0].lower()}@example.org"
        return self.submit(self.draft(public_submitter_name=name, public_submitter_email=email), **values)

    def submission_url(self, submission):
        return f"{self.festival.org_url}/forms/submissions/{submission['id']}"

    def stored(self, submission, reader=None):
        """The answers, as a member reads them."""
        return values_in((reader or self.organiser).get(self.submission_url(submission)))

    def submissions(self, **filters):
        return self.organiser.get(f"{self.url}/submissions", query_string=filters)

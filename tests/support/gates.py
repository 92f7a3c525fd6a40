"""Working a door through the API, in few words."""

import secrets
from datetime import timedelta

from app.core.clock import now
from tests.support.clients import Api


class Gate:
    """A paired device. `api` also holds its refresh cookie."""

    def __init__(self, festival, name="North gate", api=None):
        self.festival, self.at = festival, {"event_id": festival.id}
        self.device = festival.organiser.post(f"{festival.url}/devices", {"name": name})
        self.api = api or Api(festival.cast.app)
        pairing = {"pairing_token": self.device["pairing_token"], "fingerprint": name}
        self.session = self.api.post("/auth/devices/pair", pairing)
        self.api.headers = {"Authorization": f"Bearer {self.session['access_token']}"}

    def scan(self, secret, at=None, **body):
        """The code of a refusal, else the status."""
        reply = self.api.send("POST", f"{(at or self.festival).url}/checkins", {"secret": secret, **body})
        return reply.json.get("code", reply.status_code)

    def download(self, checkpoint=None, **body):
        """All chunks as one."""
        path = "/sync/delta" if checkpoint else "/sync/bootstrap"
        chunks = [self.api.post(path, body := self.at | {"checkpoint": checkpoint} | body)]
        while chunks[-1]["has_more"]:
            chunks.append(self.api.post(path, body | {"cursor": chunks[-1]["cursor"]}))
        return chunks[-1] | {key: [each for chunk in chunks for each in chunk[key]] for key in ("persons", "removed")}

    def upload(self, *mutations, **body):
        """The reason of each that is rejected, else its status."""
        results = self.api.post("/sync/upload", self.at | {"mutations": list(mutations), **body})["results"]
        return [each["reason"] if each["status"] == "rejected" else each["status"] for each in results]

    def counts(self):
        counted = self.api.get(f"{self.festival.url}/door/counts")
        return tuple(counted[name] for name in ("expected", "arrived", "inside"))


def mutation(person_id, kind="entry", *, minutes_ago=0, **more):
    occurred_at = (now() - timedelta(minutes=minutes_ago)).isoformat()
    return {
        "idempotency_key": secrets.token_hex(8),
        "type": kind,
        "person_id": person_id,
        "occurred_at": occurred_at,
    } | more


def secret_of(festival, person_id):
    return festival.organiser.get(f"{festival.url}/persons/{person_id}/pass")["secret"]

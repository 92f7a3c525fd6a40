"""A model of the pretixSCAN app, and a script written for pretix. The model is as strict as the app is known to be."""

import json
import re
import secrets
from datetime import datetime
from urllib.parse import urlencode, urlsplit

from app.core.clock import now
from app.core.settings import settings

REVOKED = {"detail": "Device access has been revoked."}


def _is_id(value):
    return type(value) is int and 0 < value < 2**63


def _is_instant(value):
    return datetime.fromisoformat(value).tzinfo is not None


def _is_i18n(value):
    return isinstance(value, dict) and value and all(isinstance(text, str) for text in value.values())


def _is_money(value):
    return re.fullmatch(r"\d+(\.\d+)?", value)


def insist(value, shape):
    """A shape is a type, a check, a list of one shape, or keys with shapes. A key that ends in ? may be left out."""
    if isinstance(shape, dict):
        assert isinstance(value, dict), value
        for key, inner in shape.items():
            if not key.endswith("?") or key[:-1] in value:
                insist(value[key.removesuffix("?")], inner)
    elif isinstance(shape, list):
        assert isinstance(value, list), value
        for each in value:
            insist(each, shape[0])
    else:
        assert type(value) is shape if isinstance(shape, type) else shape(value), (value, shape)
    return value


_PAIRED = {"api_token": str, "organizer": str, "device_id": _is_id, "unique_serial": str, "name": str}
_PICKED = {"slug": str, "name": _is_i18n, "date_from": _is_instant, "live": bool}
_EVENT = _PICKED | {"currency": str, "has_subevents": bool, "seat_category_mapping": dict, "timezone?": str}
_ITEM = {"id": _is_id, "position": int, "name": _is_i18n, "default_price?": _is_money}
_ITEM |= dict.fromkeys(("variations", "bundles", "addons"), list)
_CHECKINS = [{"list": _is_id, "datetime": _is_instant, "id?": _is_id, "type?": lambda kind: kind in ("entry", "exit")}]
_POSITION = {"id": _is_id, "positionid": _is_id, "item": _is_id, "checkins": _CHECKINS, "price?": _is_money}
_ORDER = {
    "code": str,
    "status": lambda status: status in ("p", "n", "e", "c"),
    "datetime": _is_instant,
    "total?": _is_money,
    "positions": [_POSITION | {"secret": str, "answers?": [{"question": _is_id, "answer": str}]}],
}
_ANSWERS = [{"answer": str, "question": {"id": _is_id, "required": bool, "position": int}}]
_REDEEMED = {
    "status": str,
    "require_attention?": bool,
    "checkin_texts?": [str],
    "list?": {"event": str, "include_pending": bool},
    "position?": _POSITION | {"answers?": _ANSWERS},
}
_COUNTS = {"position_count": int, "checkin_count": int}
_STATUS = _COUNTS | {
    "event": {"name": str},
    "items": [_COUNTS | {"id": _is_id, "name": str, "admission": bool, "variations": list}],
}
_LEFT_OUT = ("downloads", "payment_date", "payment_provider", "fees", "positions.downloads", "payments", "refunds")


class Caller:
    def __init__(self, festival):
        self.client, self.headers = festival.cast.app.test_client(), {}
        mapping = festival.organiser.get(f"{festival.url}/pretix")
        self.org = f"/api/v1/organizers/{mapping['organizer_slug']}"
        self.event = f"{self.org}/events/{mapping['event_slug']}"
        self.list_id = next(each["id"] for each in mapping["lists"] if each["muster_id"] == festival.id)

    def send(self, path, body=None, **headers):
        """A path without a leading slash is under the event. With a body it is a POST."""
        url = path if path.startswith(("/", "http")) else f"{self.event}/{path}"
        return self.client.open(
            url, method="GET" if body is None else "POST", json=body, headers=self.headers | headers
        )

    def call(self, path, body=None, *, expect=200, **headers):
        response = self.send(path, body, **headers)
        assert response.status_code == expect, (path, response.status, response.text)
        return response.json

    def all(self, path):
        """Follows `next`, and keeps the first page's stamp."""
        pages = [self.send(path)]
        self.generated = pages[0].headers.get("X-Page-Generated")
        while True:
            assert pages[-1].status_code == 200, (path, pages[-1].text)
            assert "Last-Modified" not in pages[-1].headers
            following = insist(pages[-1].json, {"count": int, "results": list})["next"]
            if not following:
                return [each for page in pages for each in page.json["results"]]
            assert following.startswith(f"{settings().base_url}/api/v1/")
            pages.append(self.send(following))

    def redeem(self, secret, **more):
        body = {"secret": secret, "lists": [self.list_id], "source_type": "barcode", "nonce": secrets.token_hex(13)}
        response = self.send(f"{self.org}/checkinrpc/redeem/?expand=answers.question", body | more)
        reply = insist(response.json, _REDEEMED)
        assert response.status_code == {None: 201, "invalid": 404}.get(reply.get("reason"), 400)
        return reply

    def scan(self, secret, **more):
        return self.redeem(secret, **more).get("reason", "ok")

    def search(self, text):
        query = urlencode({"ignore_status": "true", "page": 1, "search": text, "list": self.list_id})
        found = insist(self.call(f"{self.org}/checkinrpc/search/?{query}")["results"], [_POSITION])
        assert self.call(f"checkinlists/{self.list_id}/positions/?{query}")["results"] == found
        return [each["attendee_name"] for each in found]

    def status(self):
        return insist(self.call(f"checkinlists/{self.list_id}/status/"), _STATUS)


class Script(Caller):
    def __init__(self, festival, role="org_admin"):
        super().__init__(festival)
        self.token = festival.organiser.post(f"{festival.org_url}/api-keys", {"name": "Script", "role": role})["token"]
        self.headers = {"Authorization": f"Token {self.token}"}


class PretixScan(Caller):
    """Paired, at the list of this event or sub-event."""

    def __init__(self, festival, name="North gate", page_size=None):
        super().__init__(festival)
        self.device = festival.organiser.post(f"{festival.url}/devices", {"name": name, "client": "pretixscan"})
        code = json.loads(self.device["pairing_text"])
        assert (code["handshake_version"], "version" in code, urlsplit(code["url"]).path) == (1, False, "")
        about = {"token": code["token"], "hardware_brand": "Acme", "software_brand": "pretixSCAN Android"}
        paired = insist(self.call(f"{code['url']}/api/v1/device/initialize", about), _PAIRED)
        assert self.org.endswith(f"/{paired['organizer']}")
        self.headers = {"Authorization": f"Device {paired['api_token']}"}
        self.page_size, self.since, self.orders = page_size, None, {}
        self.queue, self.failures, self.own_checkins = [], [], []

    def pick_event(self):
        query = urlencode({"ends_after": now().isoformat(), "ordering": "date_from"})
        events = insist(self.all(f"{self.org}/events/?{query}"), [_PICKED])
        assert self.all(f"{self.org}/subevents/?{query}&active=true") == []
        return [each["slug"] for each in events]

    def sync(self):
        """Returns the codes of the orders that came."""
        insist(self.call("/api/v1/device/update", {"software_version": "3.3.4", "info": {}}), {"name": str})
        assert self.send("/api/v1/device/eventselection?current_event=any").status_code == 304
        self.upload()
        about = {
            "device": {"name": str},
            "server": {"version": {"pretix_numeric": lambda number: number > 40120001001}},
        }
        insist(self.call("/api/v1/device/info"), about)
        self.all(f"{self.org}/subevents/")
        insist(self.call(""), _EVENT)
        self.all("categories/")
        self.items = {each["id"]: each for each in insist(self.all("items/"), [_ITEM])}
        self.questions = insist(self.all("questions/"), [{"id": _is_id, "position": int, "items": [_is_id]}])
        self.all("badgelayouts/"), self.all("badgeitems/")
        lists = self.all("checkinlists/?exclude=checkin_count&exclude=position_count")
        self.lists = {each["id"]: each for each in insist(lists, [{"id": _is_id, "limit_products": [_is_id]}])}
        self.all("revokedsecrets/"), self.all("blockedsecrets/")
        codes = self._download_orders()
        self.all(f"{self.org}/reusablemedia/")
        insist(self.call("settings/"), dict)
        return codes

    def upload(self):
        """Returns the statuses. Any other than these would keep the scan in the queue."""
        statuses = []
        for path, body in self.queue + self.failures:
            response = self.send(path, body)
            assert response.status_code in (201, 400, 404), response.text
            assert response.text.startswith("{")
            statuses.append(response.status_code)
        self.queue, self.failures, self.own_checkins = [], [], []
        return statuses

    def scan_offline(self, secret, kind="entry", *, at=None, nonce=None, ignore_unpaid=False):
        verdict = self.verdict(secret, kind, ignore_unpaid=ignore_unpaid)
        moment = (at or now()).replace(microsecond=0).isoformat()
        body = {"type": kind, "datetime": moment, "nonce": nonce or secrets.token_hex(13)}
        path = f"checkinlists/{self.list_id}"
        if verdict == "ok":
            escaped = "".join(each if each.isalnum() else f"%{ord(each):02X}" for each in secret)
            self.queue.append((f"{path}/positions/{escaped}/redeem/", body | {"force": True, "ignore_unpaid": False}))
            self.own_checkins.append(body | {"secret": secret, "list": self.list_id})
        else:
            self.failures.append((f"{path}/failed_checkins/", body | {"raw_barcode": secret, "error_reason": verdict}))
        return verdict

    def verdict(self, secret, kind="entry", *, ignore_unpaid=False):
        order, position = self.holding(secret)
        if position is None:
            return "invalid"
        rules, item = self.lists[self.list_id], self.items[position["item"]]
        is_pending = order["status"] == "n"
        may_be_unpaid = order.get("valid_if_pending") or (rules.get("include_pending") and ignore_unpaid)
        refusals = {
            "canceled": order["status"] in ("c", "e"),
            "blocked": position.get("blocked") is not None,
            "unapproved": is_pending and order.get("require_approval"),
            "product": not rules.get("all_products") and item["id"] not in rules["limit_products"],
            "unpaid": is_pending and not may_be_unpaid,
            "already_redeemed": kind == "entry" and self._is_used(position, rules),
        }
        return next((reason for reason, applies in refusals.items() if applies), "ok")

    def holding(self, secret):
        held = ((order, each) for order in self.orders.values() for each in order["positions"])
        return next(((order, each) for order, each in held if each["secret"] == secret), (None, None))

    def _is_used(self, position, rules):
        own = [each for each in self.own_checkins if each["secret"] == position["secret"]]
        here = [each for each in position["checkins"] + own if each["list"] == self.list_id]
        kinds = [each["type"] for each in sorted(here, key=lambda each: datetime.fromisoformat(each["datetime"]))]
        has_left = rules.get("allow_entry_after_exit") and kinds[-1:] == ["exit"]
        return "entry" in kinds and not (rules.get("allow_multiple_entries") or has_left)

    def _download_orders(self):
        query = [("testmode", "false"), *(("exclude", name) for name in _LEFT_OUT)]
        query += [("page_size", self.page_size)] if self.page_size else []
        query += [("ordering", "-last_modified"), ("modified_since", self.since)] if self.since else []
        orders = insist(self.all(f"orders/?{urlencode(query)}"), [_ORDER])
        self.since = insist(self.generated, _is_instant)
        self.orders |= {each["code"]: each for each in orders}
        return [each["code"] for each in orders]

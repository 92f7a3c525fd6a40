"""A stand-in for SumUp on loopback. Every app in the suite points at it, so no test can reach the real one."""

import json
import threading
from contextlib import suppress
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
import urllib3
from pydantic import TypeAdapter, ValidationError

from tests.support.sumup.account import API_KEY, MERCHANT, ROUTES, Account, Refusal, problem

LOST = "It is carried out, and the connection breaks."
DROPPED = "The connection breaks before it is carried out."
SLOW = "It is carried out, and the reply waits for `release`."
GARBLED = "It is carried out, and the reply is no JSON."


class StandIn(Account):
    def __init__(self, url):
        super().__init__(url)
        self.calls, self.violations, self.faults = [], [], {}
        self.release, self.lock = threading.Event(), threading.RLock()

    def fail(self, action, *ways):
        """The next calls of this action of the `Account`. A way is a status, one of the above, or a function to run."""
        self.faults.setdefault(action, []).extend(ways)

    def callback(self, about=None):
        """The address and the body that SumUp would post, for a checkout or for a request at a reader."""
        about = about or self.checkouts[-1]
        if "reader_id" not in about:
            return about["return_url"], {"event_type": "CHECKOUT_STATUS_CHANGED", "id": about["id"]}
        payload = {"client_transaction_id": about["client_transaction_id"], "merchant_code": MERCHANT}
        body = {"id": "an event", "event_type": "solo.transaction.updated"}
        return about["return_url"], body | {"payload": payload | {"status": about["status"]}}

    def answer(self, method, address, key, content):
        """A status and a body, or None to hang up."""
        [(found, takes, gives, status, action)] = [
            (found, *rest)
            for known, path, *rest in ROUTES
            if known == method and (found := path.fullmatch(address.path))
        ]
        with self.lock:
            self.calls.append(action.__name__)
            way = (self.faults.get(action.__name__) or [None]).pop(0)
        if callable(way):
            way()
        if way is DROPPED:
            return None
        try:
            if key != f"Bearer {API_KEY}":
                raise problem(401, "The key is not known.")
            if isinstance(way, int) and way >= 400:
                raise problem(way, "The stand-in was told to refuse.")
            given = self._checked(takes, content) if takes else dict(parse_qsl(address.query))
            with self.lock:
                reply = action(self, *found.groups(), **given)
                reply = gives and self._checked(gives, json.dumps(reply))
        except Refusal as refusal:
            return refusal.status, refusal.body
        if way is SLOW:
            self.release.wait()
        return {LOST: None, GARBLED: (status, "<html>"), 204: (204, None)}.get(way, (status, reply))

    def payers_page(self, method, checkout_id):
        """For a journey, in which the callback goes to the server that the test started."""
        checkout = self.show_checkout(checkout_id)
        if method == "GET":
            return f"<form method=post><button>Pay {checkout['amount']:.2f} {checkout['currency']}</button></form>"
        self.pay(checkout)
        url, body = self.callback(checkout)
        for _again in range(2):
            urllib3.request("POST", url, json=body)
        return f'<a href="{escape(checkout["redirect_url"])}">Back to the shop</a>'

    def _checked(self, shape, content):
        try:
            TypeAdapter(shape).validate_json(content)
        except ValidationError as error:
            self.violations.append(str(error))
            raise problem(400, "This does not have the published shape.") from None
        return json.loads(content)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        stand_in, address = self.server.stand_in, urlsplit(self.path)
        content = self.rfile.read(int(self.headers["Content-Length"] or 0))
        if address.path.startswith("/pay/"):
            page = stand_in.payers_page(self.command, address.path.removeprefix("/pay/"))
            self._send(200, f'<!doctype html><link rel=icon href="data:,">{page}', "text/html")
        elif reply := stand_in.answer(self.command, address, self.headers["Authorization"], content):
            status, body = reply
            self._send(status, "" if body is None else body if isinstance(body, str) else json.dumps(body))

    do_POST = do_DELETE = do_GET

    def _send(self, status, text, kind="application/json"):
        with suppress(OSError):  # The caller gave up.
            self.send_response(status)
            self.send_header("Content-Type", kind)
            self.send_header("Content-Length", str(len(text.encode())))
            self.end_headers()
            self.wfile.write(text.encode())

    def log_message(self, *_details):
        pass


@pytest.fixture(scope="session")
def sumup_server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def sumup(sumup_server):
    stand_in = sumup_server.stand_in = StandIn(sumup_server.url)
    yield stand_in
    stand_in.release.set()
    assert stand_in.violations == []

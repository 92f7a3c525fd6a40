"""A receiver on loopback, and made-up DNS. Whatever a guard lets through, a webhook in a test reaches nothing else."""

import json
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from app.core.db import db, discard_changes
from app.forms.webhooks import targets
from app.jobs.execution import run_due_jobs

LOOPBACK, HOST = "127.0.0.1", "hooks.example.org"


class Names(dict):
    """Addresses by name. `asked` has the names that were looked up."""

    def __init__(self):
        self.asked = []

    def look_up(self, host, port, *_details, **_options):
        self.asked.append(host)
        if host not in self:
            raise socket.gaierror(socket.EAI_NONAME, "Not a name that this test made up")
        found = self[host]() if callable(self[host]) else self[host]
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", (address, port)) for address in found]


@pytest.fixture(autouse=True)
def names(monkeypatch):
    """In every test, because any test that runs jobs may run a delivery."""
    made_up = Names()
    monkeypatch.setattr(targets, "getaddrinfo", made_up.look_up)
    return made_up


@dataclass
class Call:
    path: str
    headers: Message
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls.append(
            Call(self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"] or 0)))
        )
        reply = self.server.replies.pop(0) if self.server.replies else self.server.usual_reply
        with suppress(OSError):  # The caller hung up.
            if callable(reply):
                reply(self.wfile)
            else:
                self.wfile.write(f"HTTP/1.1 {reply} Whatever\r\nContent-Length: 0\r\n\r\n".encode())

    do_GET = do_POST


class Receiver(ThreadingHTTPServer):
    """A reply is a status, or a function that writes one. `strays` are other places that were asked for."""

    def __init__(self):
        super().__init__((LOOPBACK, 0), Handler)
        self.calls, self.replies, self.usual_reply, self.strays = [], [], 200, []
        self.url = f"http://{HOST}:{self.server_port}/in/hidden-path?key=hidden-key"

    def received(self):
        run_due_jobs()
        return self.calls


@pytest.fixture
def receiver(app, names, configure, monkeypatch):
    real_look_up, real_connect, database = socket.getaddrinfo, socket.socket.connect, db.engine.url
    own = Names()
    own[LOOPBACK] = names[HOST] = [LOOPBACK]
    monkeypatch.setattr(socket, "getfqdn", str)  # The server would look up its own name.

    def look_up(host, port, *details, **options):
        if (host, str(port)) == (database.host, str(database.port or 5432)):
            return real_look_up(host, port, *details, **options)
        if host != LOOPBACK:
            server.strays.append(host)
        return own.look_up(host, port)

    def connect(sock, place):
        if place != server.server_address:
            server.strays.append(place)
            raise ConnectionRefusedError
        real_connect(sock, place)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    monkeypatch.setattr(socket.socket, "connect", connect)
    configure(webhook_allow_hosts=frozenset({LOOPBACK}))
    with Receiver() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
    assert server.strays == []


class Hook:
    """A form's webhook. `url` is its API path, and `page` its log."""

    def __init__(self, form, url, **settings):
        self.form, self.organiser = form, form.organiser
        self.created = self.organiser.post(f"{form.url}/webhooks", {"url": url, **settings}, expect=201)
        self.url = f"{form.url}/webhooks/{self.created['id']}"
        self.page = f"{tab_of(form)}/{self.created['id']}"

    def change(self, *, expect=200, **settings):
        return self.organiser.put(self.url, settings, expect=expect)

    def test(self, **options):
        return self.organiser.post(f"{self.url}/test", **options)

    def resend(self, delivery, **options):
        return self.organiser.post(f"{self.url}/deliveries/{delivery['id']}/resend", **options)

    def deliveries(self, **filters):
        discard_changes()
        run_due_jobs()
        return self.organiser.get(f"{self.url}/deliveries", query_string=filters)

    def outcome(self):
        """The status of the latest delivery, and what each of its attempts met with."""
        latest = self.deliveries()[0]
        return latest["status"], [each["error"] or each["response_status"] for each in latest["attempts"]]


def tab_of(form):
    return f"/o/{form.festival.organisation['slug']}/forms/{form.id}/webhooks"

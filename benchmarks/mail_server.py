"""A real SMTP server on loopback."""

import asyncio
import threading
import time
from typing import Any

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, Envelope, Session

from benchmarks.processes import free_port, wait_for


class MailServer:
    """It can hold back one answer, which leaves the sender with a message in flight at a known point."""

    def __init__(self) -> None:
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.received: list[str] = []
        self.times: list[float] = []
        self._hold_at: int | None = None
        self._go_on = threading.Event()
        self._transports: set[asyncio.BaseTransport] = set()
        self._is_closing = False
        self.start()

    def start(self) -> None:
        self._is_closing = False
        self._controller = Controller(self, "127.0.0.1", self.port, server_hostname="mail.test", ready_timeout=60)
        self._controller.start()

    def stop(self) -> None:
        for transport in self._transports:
            self._controller.loop.call_soon_threadsafe(transport.close)
        self._transports = set()
        self._controller.stop()

    def hold_at(self, count: int) -> None:
        """Also lets go of the message that is being held."""
        held, self._go_on, self._hold_at = self._go_on, threading.Event(), count
        held.set()

    def wait_until_held(self) -> None:
        wait_for(lambda: len(self.received) == self._hold_at, f"message {self._hold_at}")

    def go_down_after_this(self, next_hold: int) -> None:
        """The held message gets its answer, so that none is in flight when the outage begins."""
        self._is_closing = True
        self.hold_at(next_hold)
        wait_for(lambda: all(each.is_closing() for each in self._transports), "the connection to close")
        self.stop()

    async def handle_MAIL(self, server: SMTP, _session: Session, envelope: Envelope, sender: str, _options: Any) -> str:
        if self._is_closing and server.transport:
            server.transport.close()
        envelope.mail_from = sender
        return "250 OK"

    async def handle_DATA(self, server: SMTP, _session: Session, envelope: Envelope) -> str:
        go_on, is_held = self._go_on, len(self.received) + 1 == self._hold_at
        self._transports |= {server.transport} if server.transport else set()
        self.times.append(time.monotonic())
        self.received.extend(envelope.rcpt_tos)
        while is_held and not go_on.is_set():
            await asyncio.sleep(0.01)
        return "250 OK"

"""Sending prepared requests to a port on loopback. Replies are kept, and judged once the clock has stopped."""

import json
import socket
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil
from typing import Any

PATIENCE_SECONDS = 120


@dataclass(frozen=True)
class Reply:
    raw: bytes
    seconds: float

    @property
    def status(self) -> int:
        """0 if none came."""
        return int(self.raw[9:12] or 0)

    @property
    def text(self) -> str:
        return self.raw.partition(b"\r\n\r\n")[2].decode()

    @cached_property
    def json(self) -> Any:
        return json.loads(self.text)


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    headers: Mapping[str, str]
    is_right: Callable[[Reply], bool] = field(repr=False)
    body: object = None

    def as_bytes(self) -> bytes:
        body = b"" if self.body is None else json.dumps(self.body).encode()
        headers = {"Host": "127.0.0.1", "Connection": "close", **self.headers, "Content-Length": len(body)}
        headers |= {"Content-Type": "application/json"} if body else {}
        lines = [f"{self.method} {self.path} HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items())]
        return "\r\n".join([*lines, "", ""]).encode() + body


@dataclass(frozen=True)
class Run:
    exchanges: list[tuple[Request, Reply]]
    seconds: float

    @property
    def wrong(self) -> list[tuple[Request, Reply]]:
        return [(request, reply) for request, reply in self.exchanges if not request.is_right(reply)]

    def milliseconds(self, percentile: int) -> float:
        times = sorted(reply.seconds for _request, reply in self.exchanges)
        return 1000 * times[ceil(len(times) * percentile / 100) - 1]


def exchange(port: int, message: bytes) -> Reply:
    """On a connection of its own. An HTTP library would take the server's share of a small machine."""
    began, parts = time.perf_counter(), []
    try:
        with socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS) as connection:
            connection.sendall(message)
            while part := connection.recv(2**17):
                parts.append(part)
    except OSError:
        parts.clear()
    return Reply(b"".join(parts), time.perf_counter() - began)


def in_turns(port: int, requests: Sequence[Request], clients: int, seconds: float) -> Run:
    """Each client sends its next request when it has a reply, until the time or the requests run out."""
    waiting = iter([(request, request.as_bytes()) for request in requests])
    exchanges, began = [], time.perf_counter()

    def client(_number: int) -> None:
        while time.perf_counter() - began < seconds and (turn := next(waiting, None)):
            exchanges.append((turn[0], exchange(port, turn[1])))

    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(client, range(clients)))
    return Run(exchanges, time.perf_counter() - began)


def all_within(port: int, requests: Sequence[Request], seconds: float) -> Run:
    """Each is sent at its own moment, however many are still waiting for a reply."""
    began = time.perf_counter()
    with ThreadPoolExecutor(len(requests)) as pool:
        replies = []
        for number, request in enumerate(requests):
            time.sleep(max(0, began + seconds * number / len(requests) - time.perf_counter()))
            replies.append(pool.submit(exchange, port, request.as_bytes()))
    return Run(
        [(each, reply.result()) for each, reply in zip(requests, replies, strict=True)], time.perf_counter() - began
    )

"""Sending one request, and judging its reply."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import urllib3

from benchmarks.drills.ledger import Answer, Exchange, Kind, Ledger

TIMEOUT_SECONDS = 90
_LOST_RACES = ("SHIFT_FULL", "SOLD_OUT", "ALREADY_CHECKED_IN", "already_redeemed")
_EXPLANATIONS = ("cannot reach its database", "disk is full")


@dataclass(frozen=True)
class Reply:
    answer: Answer
    data: Any = None

    @property
    def is_done(self) -> bool:
        return self.answer is Answer.DONE


def judge(path: str, status: int, headers: Mapping[str, str], text: str) -> tuple[Answer, str]:
    """With what a 503 gave as its reason, or what is wrong."""
    if 200 <= status < 300:
        return Answer.DONE, ""
    is_json = "json" in headers.get("Content-Type", "")
    body = json.loads(text) if is_json else {}
    if status < 500 and (body.get("code") or body.get("reason")) in _LOST_RACES:
        return Answer.BEATEN, ""
    reason = next((each for each in _EXPLANATIONS if each in text), None)
    if status == 503 and reason and headers.get("Retry-After", "").isdecimal() and is_json == path.startswith("/api/"):
        return Answer.UNAVAILABLE, reason
    return Answer.WRONG, f"{status} {' '.join(text.split())[:200]}"


class Client:
    """It takes the servers in turn."""

    def __init__(self, urls: Sequence[str], ledger: Ledger, headers: Mapping[str, str]) -> None:
        self._urls, self._ledger, self._headers = cycle(urls), ledger, headers
        self.in_flight: list[str] = []

    def send(self, kind: Kind, method: str, path: str, headers: Mapping[str, str] | None = None, **body: Any) -> Reply:
        headers = {"Connection": "close", **(self._headers if headers is None else headers)}
        url, began, data = next(self._urls) + path, time.monotonic(), None
        self.in_flight.append(url)
        try:
            with urllib3.PoolManager(retries=False, timeout=TIMEOUT_SECONDS) as pool:
                response = pool.request(method, url, headers=headers, **body)
        except urllib3.exceptions.ReadTimeoutError:
            answer, remark = Answer.WRONG, f"no reply in {TIMEOUT_SECONDS} s"
        except urllib3.exceptions.HTTPError as error:
            answer, remark = Answer.DROPPED, type(error).__name__
        else:
            answer, remark = judge(path, response.status, response.headers, response.data.decode(errors="replace"))
            if answer is Answer.DONE and path.startswith("/api/"):
                data = response.json().get("data")
        finally:
            self.in_flight.remove(url)
        self._ledger.exchanges.append(Exchange(kind, answer, began, time.monotonic(), f"{method} {path}", remark))
        return Reply(answer, data)

    def create(self, table: str, path: str, body: Mapping[str, object]) -> str | None:
        """The id of the new row, which the checks will look for too."""
        reply = self._to_any("POST", path, json=body)
        if not reply.is_done:
            return None
        self._ledger.rows.append((table, reply.data["id"]))
        return str(reply.data["id"])

    def read(self, path: str) -> Any:
        return self._to_any("GET", path).data

    def _to_any(self, method: str, path: str, **body: Any) -> Reply:
        """What a round needs beforehand also tries the other server, as a proxy would."""
        reply = self.send(Kind.OTHER, method, path, **body)
        return self.send(Kind.OTHER, method, path, **body) if reply.answer is Answer.DROPPED else reply

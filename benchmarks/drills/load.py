"""Running all lanes at once."""

import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.drills.lanes import LANES, Lane
from benchmarks.drills.ledger import Answer, Exchange, Kind, Ledger
from benchmarks.drills.stage import Stage


class Load:
    def __init__(self, stage: Stage) -> None:
        self.ledger, self._sink = Ledger(), stage.sink
        urls = [server.url for server in stage.servers]
        self._lanes = [lane(urls, stage.festival, self.ledger) for lane in LANES]

    @property
    def requests_in_flight(self) -> int:
        return sum(len(lane.client.in_flight) for lane in self._lanes)

    def between(self, start: float, end: float = float("inf")) -> list[Exchange]:
        """Those that both began and ended in this time, with the mail that arrived."""
        mails = [Exchange(Kind.MAIL, Answer.DONE, each.at, each.at) for each in list(self._sink.arrivals)]
        return [each for each in self.ledger.exchanges + mails if start <= each.began and each.ended < end]

    @contextmanager
    def running(self) -> Iterator[None]:
        stopping = threading.Event()
        threads = [threading.Thread(target=self._run, args=(lane, stopping), daemon=True) for lane in self._lanes]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            stopping.set()
        for thread in threads:
            thread.join()

    def _run(self, lane: Lane, stopping: threading.Event) -> None:
        while not stopping.is_set():
            try:
                lane.play_round()
            except Exception:  # A reply of a shape that the lane does not know must fail the drill.
                at, remark = time.monotonic(), traceback.format_exc(limit=-1)
                self.ledger.exchanges.append(Exchange(Kind.OTHER, Answer.WRONG, at, at, type(lane).__name__, remark))
            stopping.wait(lane.pause)

"""One drill: load before, during and after a fault, then quiet until the jobs are done, then the checks."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import median

from benchmarks.drills import checks
from benchmarks.drills.faults import EVERYTHING, Fault
from benchmarks.drills.ledger import Answer, Exchange, Kind
from benchmarks.drills.load import Load
from benchmarks.drills.replies import bad_replies, unmet
from benchmarks.drills.stage import SetUp, Stage
from benchmarks.processes import wait_for

# Each of the two runners may have sent one message that it could not record, and sends no other until it has.
MOST_REPEATS = 2


@dataclass
class Result:
    set_up: SetUp
    fault: str
    skipped: str | None = None
    problems: list[str] = field(default_factory=list)
    done: list[Counter[Kind]] = field(default_factory=list)  # Before, during and after.
    answers: Counter[Answer] = field(default_factory=Counter)
    repeats: int = 0
    seconds_during: float | None = None  # The median of the claims and scans that were decided.

    @property
    def verdict(self) -> str:
        return "SKIPPED" if self.skipped else "FAILED" if self.problems else "passed"


class Drill:
    def __init__(self, stage: Stage, load: Load, seconds: float, result: Result) -> None:
        self._stage, self._load, self._seconds, self._result = stage, load, seconds, result

    def run(self, fault: Fault) -> None:
        stage, load, result = self._stage, self._load, self._result
        began, processes, repeats = time.monotonic(), stage.processes(), checks.repeated_mails(stage.sink.arrivals)
        with load.running():
            self._phase("Before", EVERYTHING)
            wait_for(lambda: load.requests_in_flight >= 3, "a busy moment", 0.005)
            struck = time.monotonic()
            with fault.happening(stage):
                during = self._phase("During", fault.works, fault.refused)
            mended = time.monotonic()
            self._phase("After", EVERYTHING)
            if stage.workers and not self._are_limits_back_in_redis():
                result.problems.append("The rate limits did not go back to Redis.")
        _wait_a_while(self._is_quiet)

        exchanges = load.between(began)
        phases = (load.between(began, struck), during, load.between(mended))
        result.done = [Counter(each.kind for each in phase if each.answer is Answer.DONE) for phase in phases]
        result.answers, result.seconds_during = Counter(each.answer for each in exchanges), _usual_seconds(during)
        result.repeats = checks.repeated_mails(stage.sink.arrivals) - repeats
        result.problems += bad_replies(fault, exchanges, struck, mended)
        with stage.database() as database:
            result.problems += checks.all_problems(database, load.ledger, stage.settings.data_dir, stage.sink.arrivals)
        if result.repeats > MOST_REPEATS:
            result.problems.append(f"{result.repeats} mails were sent again.")
        if (ended := len(processes - stage.processes())) != fault.kills:
            result.problems.append(f"{ended} of Muster’s processes ended, and {fault.kills} were killed.")
        if stage.workers and not _wait_a_while(self._is_back_on_redis):
            result.problems.append("The workers did not go back to Redis.")

    def _phase(self, name: str, works: Sequence[Kind], refused: Sequence[Kind] = ()) -> list[Exchange]:
        """It lasts for the time that was asked for, and then until it has seen all that it should."""
        start = time.monotonic()
        time.sleep(self._seconds)
        _wait_a_while(lambda: not unmet(self._load.between(start), works, refused))
        exchanges = self._load.between(start)
        self._result.problems += [f"{name} the fault, {each}." for each in unmet(exchanges, works, refused)]
        return exchanges

    def _is_quiet(self) -> bool:
        with self._stage.database() as database:
            return not checks.jobs_left(database)

    def _are_limits_back_in_redis(self) -> bool:
        """Each order comes from a new address, and so makes a new count."""
        redis = self._stage.redis.client
        known = set(redis.keys("LIMITS:*"))
        return _wait_a_while(lambda: set(redis.keys("LIMITS:*")) - known)

    def _is_back_on_redis(self) -> bool:
        """A worker that has nothing to do is blocked on its queues."""
        return bool(self._stage.redis.client.info("clients")["blocked_clients"] == len(self._stage.workers))


def _wait_a_while(check: Callable[[], object]) -> bool:
    """What did not happen in time is for the checks to name."""
    with suppress(TimeoutError):
        wait_for(check, "the drill", 0.25)
        return True
    return False


def _usual_seconds(exchanges: Sequence[Exchange]) -> float | None:
    decided = [each for each in exchanges if each.answer in (Answer.DONE, Answer.BEATEN)]
    seconds = [each.ended - each.began for each in decided if each.kind in (Kind.CLAIM, Kind.SCAN)]
    return median(seconds) if seconds else None

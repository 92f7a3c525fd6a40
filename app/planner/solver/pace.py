"""Keeps a search within its time. Until time runs short the clock decides nothing, so a plan can be repeated."""

from collections.abc import Callable, Iterator


class Pace:
    def __init__(self, seconds: float, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._started = clock()
        self._deadline = self._started + seconds
        self.cut_short = False

    @property
    def seconds_left(self) -> float:
        return max(0, self._deadline - self._clock())

    def keep_time_to_finish(self) -> None:
        """Finishing a plan and explaining it take about as long as the first plan did."""
        self._deadline -= self._clock() - self._started

    def is_over(self) -> bool:
        if self.seconds_left:
            return False
        self.cut_short = True
        return True

    def stages(self, steps: int, share_of_time: float) -> Iterator[float]:
        """From 0 to 1 in this many steps, or in longer ones if the rest would not fit in the time."""
        started, seconds = self._clock(), self.seconds_left * share_of_time
        stage, taken = 0.0, 0
        while stage < 1 and not self.is_over():
            stride, used = 1 / steps, self._clock() - started
            # The first steps are the slowest, so they say little about the rest.
            if used > seconds / 4:
                steps_that_fit = max(1, (seconds - used) * taken / used)
                if (needed := (1 - stage) / steps_that_fit) > stride:
                    stride, self.cut_short = needed, True
            stage, taken = min(1, stage + stride + 1e-12), taken + 1
            yield stage

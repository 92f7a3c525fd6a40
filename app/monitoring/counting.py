"""Counting requests for Prometheus. Every label comes from a fixed set, so no visitor can add a series."""

import os
from contextlib import suppress

from prometheus_client import CollectorRegistry, Counter, Histogram, disable_created_metrics
from prometheus_client.metrics_core import Metric
from prometheus_client.multiprocess import MultiProcessCollector

from app.monitoring import shared_counts

BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)

disable_created_metrics()  # type: ignore[no-untyped-call]
_own = CollectorRegistry()
_requests = Counter("muster_requests", "Requests answered.", ("method", "route", "status"), registry=_own)
_durations = Histogram(
    "muster_request_duration_seconds", "Time until a reply began.", ("method", "route"), registry=_own, buckets=BUCKETS
)
_series: dict[tuple[str, str, int], tuple[Counter, Histogram]] = {}


def count_request(method: str, route: str, status: int, seconds: float) -> None:
    key = method, route, status
    if key not in _series:
        with suppress(OSError):  # A count is not worth a request.
            if shared_counts.has_room():
                _series[key] = _requests.labels(*key), _durations.labels(method, route)
    if series := _series.get(key):
        series[0].inc()
        series[1].observe(seconds)


def request_metrics() -> list[Metric]:
    """Of all this server's processes, the dead ones too."""
    if shared_counts.VARIABLE not in os.environ:
        return list(_own.collect())
    return list(MultiProcessCollector(None).collect())  # type: ignore[no-untyped-call]

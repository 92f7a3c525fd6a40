"""What Prometheus reads: the request counts, and the state of the installation at this moment."""

import logging
import shutil
from collections.abc import Callable, Iterator, Mapping

from prometheus_client import generate_latest
from prometheus_client.metrics_core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from app.core.settings import settings
from app.jobs.failures import job_counts
from app.mail import pace
from app.monitoring import backlog
from app.monitoring.counting import request_metrics
from app.monitoring.patience import within

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
# For each source. Prometheus gives up on the whole scrape after ten.
PATIENCE_SECONDS = 3

log = logging.getLogger(__name__)


class _Everything(Collector):
    def collect(self) -> Iterator[Metric]:
        yield from _read(request_metrics)
        database = _read(_database)
        yield _gauge("database_up", "Whether the database answered.", bool(database))
        yield from database
        if settings().redis_url:
            redis = _read(_redis)
            yield _gauge("redis_up", "Whether Redis answered.", bool(redis))
            yield from redis
        yield from _read(_disk)


def exposition() -> bytes:
    return generate_latest(_Everything())


def _read(source: Callable[[], list[Metric]]) -> list[Metric]:
    """A source that fails leaves only its own figures out."""
    try:
        return within(PATIENCE_SECONDS, source)
    except Exception as error:
        log.warning("The metrics lack %s: %s", source.__name__.strip("_"), error)
        return []


def _database() -> list[Metric]:
    return [
        _by_state("jobs", "Jobs that are waiting, over five minutes late, or failed.", job_counts()),
        _gauge("oldest_due_job_age_seconds", "How long the oldest due job has waited.", backlog.longest_wait()),
        _by_state("mails", "Mails that are waiting, or that failed.", backlog.mail_counts()),
        _gauge("mail_paused", "Whether all mail waits for the mail server.", pace.trouble() is not None),
    ]


def _redis() -> list[Metric]:
    from app.monitoring.workers import living_workers  # A server without Redis never loads its client.

    return [_gauge("workers", "Workers that are alive.", living_workers())]


def _disk() -> list[Metric]:
    disk = shutil.disk_usage(settings().data_dir)
    return [
        _gauge("disk_free_bytes", "Free space in the data directory.", disk.free),
        _gauge("disk_size_bytes", "The size of the data directory's disk.", disk.total),
    ]


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"muster_{name}", meaning, value=float(value))


def _by_state(name: str, meaning: str, counts: Mapping[str, int]) -> Metric:
    family = GaugeMetricFamily(f"muster_{name}", meaning, labels=["state"])
    for state, count in counts.items():
        family.add_metric([state], count)
    return family

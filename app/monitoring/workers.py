"""Which workers are alive. RQ's own list keeps a killed worker for minutes, and loses a living one in a flush."""

import logging
import threading
from functools import cache
from pathlib import Path

from flask import Flask
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from app.core.crypto import digest
from app.core.db import db
from app.core.ids import new_id
from app.core.settings import settings
from app.jobs.queue import stopping
from config import Settings

BEAT_SECONDS = 5
DEAD_AFTER_SECONDS = 20

log = logging.getLogger(__name__)


class Heartbeat(threading.Thread):
    def __init__(self, app: Flask, file: Path | None) -> None:
        super().__init__(name="heartbeat", daemon=True)
        self._settings: Settings = app.config["SETTINGS"]
        self._app, self._file, self._id = app, file, new_id()

    def run(self) -> None:
        while not stopping.is_set():
            self.beat()
            stopping.wait(BEAT_SECONDS)
        self.sign_off()

    def beat(self) -> None:
        self._tell_redis()
        if self._file:
            self._touch(self._file)

    def _touch(self, file: Path) -> None:
        """A worker runs jobs without Redis, and none without the database."""
        try:
            with self._app.app_context():
                db.session.execute(select(1))
            file.touch()
        except (SQLAlchemyError, OSError) as error:
            log.warning("Could not touch the heartbeat file: %s", error)

    def _tell_redis(self) -> None:
        redis, key = _connection(self._settings), _key(self._settings)
        try:
            moment = _time_of(redis)
            redis.zremrangebyscore(key, 0, moment - DEAD_AFTER_SECONDS)
            redis.zadd(key, {self._id: moment})
            redis.expire(key, DEAD_AFTER_SECONDS)
        except RedisError as error:
            log.warning("Could not say that this worker is alive: %s", error)

    def sign_off(self) -> None:
        try:
            _connection(self._settings).zrem(_key(self._settings), self._id)
        except RedisError as error:
            log.warning("Could not say that this worker stops: %s", error)


def living_workers() -> int:
    redis = _connection(settings())
    return int(redis.zcount(_key(settings()), _time_of(redis) - DEAD_AFTER_SECONDS, "+inf"))


def _time_of(redis: Redis) -> int:
    """One clock for all machines."""
    return int(redis.time()[0])


def _key(settings: Settings) -> str:
    return f"muster-{digest(settings.secret_key)[:8]}-workers"


@cache
def _connection(settings: Settings) -> Redis:
    url = str(settings.redis_url)
    return Redis.from_url(url, socket_connect_timeout=1, socket_timeout=1, retry=Retry(NoBackoff(), 1))

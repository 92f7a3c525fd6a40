from concurrent.futures import ThreadPoolExecutor, wait
from unittest.mock import patch

import pytest
from sqlalchemy.exc import TimeoutError

from app.core import sqlite
from app.core.outages import is_outage


def take(queue):
    with queue.turn():
        return "had a turn"


def test_another_process_waits_until_the_turn_is_over(tmp_path):
    ours, theirs = sqlite.Queue(tmp_path / "db"), sqlite.Queue(tmp_path / "db")

    with ThreadPoolExecutor(1) as pool:
        with ours.turn():
            waiting = pool.submit(take, theirs)
            assert not wait([waiting], timeout=0.2).done
        assert waiting.result(60) == "had a turn"


@pytest.mark.parametrize("in_one_process", [True, False])
def test_waiting_too_long_is_an_outage_and_leaves_the_queue_working(tmp_path, in_one_process):
    queue = sqlite.Queue(tmp_path / "db")
    holder = queue if in_one_process else sqlite.Queue(tmp_path / "db")

    with holder.turn(), patch.object(sqlite, "LOCK_WAIT_SECONDS", 0.01), pytest.raises(TimeoutError) as waited:
        take(queue)

    assert is_outage(waited.value)
    assert take(queue) == "had a turn"


def test_without_its_file_the_write_still_goes_ahead(tmp_path):
    assert take(sqlite.Queue(tmp_path / "no such folder" / "db")) == "had a turn"

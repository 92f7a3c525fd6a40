"""How quick the people list is, and what approving everyone means for another writer.

    muster demo --volunteers 5000 && python -m benchmarks.crew_list data

It works on a copy of that SQLite data directory. The mails are queued and not sent.
"""

import sqlite3
import sys
import threading
import time
from statistics import median

from sqlalchemy import select, update

from app.core.actor import Actor
from app.core.db import db, writing
from app.core.queries import all_of
from app.core.sqlite import LOCK_WAIT_SECONDS
from app.crew import bulk
from app.crew.schemas import BulkInput
from app.events.models import Event
from app.organisations.actors import actor_for
from app.organisations.models import PersonTag
from app.people.models import Person, PersonStatus
from benchmarks.demo_copy import DemoCopy, demo_copy


def time_pages(demo: DemoCopy) -> None:
    tag = all_of(select(PersonTag))[0]
    for query in ("", "search=van+der", f"tags={tag.id}&has_shift=false", "sort=-hours", "page=90"):
        print(f"list ?{query}: {demo.seconds_for(f'{demo.page}/people?{query}') * 1000:.0f} ms")


def keep_writing(path: str, waits: list[float], stop: threading.Event) -> None:
    connection = sqlite3.connect(path, timeout=LOCK_WAIT_SECONDS, isolation_level=None)
    while not stop.wait(0.1):
        start = time.perf_counter()
        connection.execute("BEGIN IMMEDIATE")
        waits.append(time.perf_counter() - start)
        connection.execute("COMMIT")


def time_approvals(actor: Actor, event: Event) -> None:
    with writing():
        db.session.execute(update(Person).values(status=PersonStatus.PENDING))
    waits, stop = list[float](), threading.Event()
    writer = threading.Thread(target=keep_writing, args=(db.engine.url.database, waits, stop), daemon=True)
    writer.start()
    start = time.perf_counter()
    tally = bulk.carry_out(actor, event, BulkInput.parse({"action": "approve", "filter": {}}))
    print(f"approved {tally.done} and queued {tally.mailed} mails in {time.perf_counter() - start:.0f} s")
    stop.set()
    writer.join()
    print(f"another writer got in {len(waits)} times, and waited {median(waits):.2f} s, at most {max(waits):.2f} s")


def main(data_dir: str) -> None:
    with demo_copy(data_dir) as demo:
        time_pages(demo)
        time_approvals(actor_for(demo.manager), demo.event)


if __name__ == "__main__":
    main(*sys.argv[1:])

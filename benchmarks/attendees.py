"""How quick a late page of the attendee list, the sales figures and the exports are.

    muster demo --attendees 20000 && python -m benchmarks.attendees data

It works on a copy of that SQLite data directory.
"""

import sys
import tracemalloc

from benchmarks.demo_copy import DemoCopy, demo_copy

PAGES = ("/sales", "/attendees?sort=name&page=200")
EXPORTS = ("/attendees/export?format=csv", "/attendees/export?format=xlsx", "/attendees/payments/export?format=csv")


def peak_megabytes(demo: DemoCopy, path: str) -> float:
    """In a run of its own, because tracing slows it down."""
    tracemalloc.start()
    demo.seconds_for(path, runs=1)
    _now, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def main(data_dir: str) -> None:
    with demo_copy(data_dir) as demo:
        for path in PAGES:
            print(f"{path}: {demo.seconds_for(demo.page + path) * 1000:.0f} ms")
        for path in EXPORTS:
            seconds, peak = demo.seconds_for(demo.page + path, runs=3), peak_megabytes(demo, demo.page + path)
            print(f"{path}: {seconds:.1f} s, and at most {peak:.0f} MB of Python objects")


if __name__ == "__main__":
    main(*sys.argv[1:])

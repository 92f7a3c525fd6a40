"""Makes an instance for the planner's benchmark from a real sheet of shifts, with made-up people.

    python -m benchmarks.planner_crew SHIFTS.csv PEOPLE > INSTANCE.json

The sheet has the columns role, start, end, min_needed and max_needed, as Electromagnetic Field's shift tables do.
"""

import csv
import json
import sys
from datetime import datetime
from pathlib import Path
from random import Random
from typing import Any

TAG = "bar training"


def shift(number: int, row: dict[str, str]) -> dict[str, Any]:
    starts, places = datetime.fromisoformat(row["start"]), int(row["max_needed"])
    return {
        "id": f"s{number}",
        "slot": f"{starts.date()}/{starts.hour // 6}",
        "start": row["start"],
        "end": row["end"],
        "section": row["role"],
        "places": places,
        "minimum": min(int(row["min_needed"]), places),
        "tag": TAG if "Bar" in row["role"] else None,
    }


def person(number: int, slots: list[str], sections: list[str]) -> dict[str, Any]:
    rng = Random(number)  # noqa: S311
    keen = rng.uniform(0.15, 0.5)
    free = [slot for slot in slots if rng.random() < (keen * 0.3 if slot.endswith("/0") else keen)]
    return {
        "id": f"p{number}",
        "max_hours": rng.choice([4, 6, 8, 8, 12, 16]),
        "slots": {slot: rng.randint(1, 5) for slot in free},
        "sections": {section: rank for rank, section in enumerate(rng.sample(sections, rng.randint(0, 5)), 1)},
        "tags": [TAG] if rng.random() < 0.2 else [],
    }


def main(path: str, people: str) -> None:
    with Path(path).open(newline="", encoding="utf-8") as file:
        shifts = [shift(number, row) for number, row in enumerate(csv.DictReader(file)) if row["start"] < row["end"]]
    slots, sections = (sorted({each[key] for each in shifts}) for key in ("slot", "section"))
    crew = [person(number, slots, sections) for number in range(int(people))]
    json.dump({"handover_minutes": 15, "shifts": shifts, "people": crew}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])

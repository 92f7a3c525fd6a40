"""How well identity matching does on two files of the same people.

    python -m benchmarks.matching ACCOUNTS.csv PEOPLE.csv

Both have the columns true_id, given_name, surname and date_of_birth (YYYYMMDD), as the FEBRL data sets do.
"""

import csv
import sys
from collections import Counter
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from app.people.identity.likeness import MOST_SUGGESTED, Accounts
from app.people.identity.models import Confidence


@dataclass(frozen=True)
class Record:
    id: str
    first_name: str
    last_name: str
    date_of_birth: date | None
    email: str | None


def read(path: Path) -> list[Record]:
    with path.open(newline="", encoding="utf-8") as file:
        return [
            Record(row["true_id"], row["given_name"], row["surname"], birthday(row["date_of_birth"]), f"{path}{place}")
            for place, row in enumerate(csv.DictReader(file))
        ]


def birthday(text: str) -> date | None:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return None


def main(accounts_path: str, people_path: str) -> None:
    people, counts = read(Path(people_path)), Counter[tuple[Confidence, bool]]()
    for person, likenesses in zip(people, Accounts(read(Path(accounts_path))).like_each(people), strict=True):
        counts.update((each.confidence, each.user_id == person.id) for each in likenesses[:MOST_SUGGESTED])
    for confidence in Confidence:
        print(
            f"{confidence.value}: {counts[confidence, True]} right, {counts[confidence, False]} wrong, of {len(people)}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])

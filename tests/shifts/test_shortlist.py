from random import Random

import pytest

from app.core.db import db, discard_changes
from app.crew_desk import replacing
from app.shifts import shortlist
from app.shifts.crew import candidates_for, judged
from app.shifts.models import Shift
from app.shifts.rules import NotOpenYet
from app.shifts.shortlist import best_candidates


def row_of(shift):
    discard_changes()
    return db.session.get_one(Shift, shift["id"])


def names(candidates):
    return [each.person.first_name for each in candidates]


def is_too_early(warning):
    return isinstance(warning, NotOpenYet)


@pytest.fixture
def looked_at(monkeypatch):
    """Everyone who was put through the rules."""
    seen = []

    def noting(actor, shift, search, persons):
        seen.extend(persons)
        return judged(actor, shift, search, persons)

    monkeypatch.setattr(shortlist, "judged", noting)
    return seen


def test_the_best_few_are_the_first_of_all_candidates(festival, monkeypatch):
    dice, tag, gate = Random(1), festival.tag("First aid"), festival.section("Gate")
    slots = [festival.slot(times) for times in ("18:00-22:00", "17:00-20:00", "20:00-23:00", "21:00-23:00")]
    demands = ({}, {"required_tag_ids": [tag["id"]]}, {"min_age": 18}, {"claim_opens_at": "2099-01-01T00:00:00Z"})
    shifts = [festival.shift(slot=slots[0], places=30, **each) for each in demands]
    others = [festival.shift(times, places=30) for times in ("08:00-09:00", "10:00-13:00", "19:00-20:00")]
    for number in range(30):
        person = festival.person(
            f"P{number:02}",
            tag_ids=dice.choice([[], [tag["id"]]]),
            date_of_birth=dice.choice([None, "1990-01-01", "2020-01-01"]),
            max_hours=dice.choice([None, None, 4]),
        )
        festival.offer(person, *dice.sample(slots, dice.randrange(3)))
        festival.prefer(person, *dice.sample([festival.bar, gate], dice.randrange(3)))
        if held := dice.choice([None, None, shifts[0], *others]):
            festival.assign(person, held)
    actor = festival.organiser.actor

    for shift in map(row_of, shifts):
        candidates = [each for each in candidates_for(actor, shift) if not each.already_assigned]
        fit = [each for each in candidates if each.is_available and all(map(is_too_early, each.warnings))]
        replacements = names(sorted(fit, key=lambda each: (not each.has_listed_time, each.hours_planned)))
        assert len(replacements) > 1
        for count in (1, 3, 8, 30):
            monkeypatch.setattr(replacing, "REPLACEMENTS_SHOWN", count)

            assert names(best_candidates(actor, shift, None, count)) == names(candidates)[:count]
            assert names(replacing.replacements_for(actor, shift)) == replacements[:count]


def test_it_stops_looking_once_nobody_else_could_be_better(festival, looked_at):
    shift, clashing = festival.shift(), festival.shift(places=5)
    crew = [festival.person(name) for name in "ABCDEFGHIJ"]
    for person in crew[:3]:
        festival.offer(person, shift["time_slot"])
        festival.assign(person, clashing)

    best = best_candidates(festival.organiser.actor, row_of(shift), None, 1)

    assert names(best) == ["D"]
    assert sorted(each.first_name for each in looked_at) == list("ABCDEF")

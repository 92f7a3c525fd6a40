"""Made-up planning problems, and a judge of plans that asks the product's own rules and nothing of the solver."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from itertools import combinations

from hypothesis import strategies as st

from app.events.models import Event
from app.people import models as people
from app.planner.solver.problem import Limits, Person, Problem, Shift
from app.shifts import models, rules

OPENING = datetime(2027, 7, 9, 8, tzinfo=UTC)
SECTIONS, TAGS = ("bar", "gate", "stage"), ("driver", "first aid")

limits = st.builds(
    Limits,
    handover_minutes=st.sampled_from([0, 15, 15, 60]),
    rest_minutes=st.sampled_from([0, 0, 0, 30, 120]),
    max_hours=st.sampled_from([None, None, 4.1, 6]),
    max_hours_in_a_row=st.sampled_from([None, 2, 3.5]),
)


@st.composite
def problems(draw, most_shifts, most_people):
    """Most times are on a coarse grid, so that shifts often touch, hand over or just reach a limit."""
    rng = draw(st.randoms(use_true_random=True))
    events = draw(st.lists(limits, min_size=1, max_size=3))

    def some(values, chance):
        return tuple(value for value in values if rng.random() < chance)

    shifts = []
    for number in range(rng.randint(most_shifts // 2, most_shifts)):
        starts = 30 * rng.randint(0, most_shifts + 4) + rng.choice([0, 0, 0, -15, -1, 7])
        ends = starts + rng.choice([10, 30, 60, 60, 75, 90, 120, 123, 135, 240])
        places = rng.choice([0, 1, 1, 2, 3])
        groups = {"period": f"t{rng.randint(0, 3)}", "section": rng.choice(SECTIONS), "requires": some(TAGS, 0.1)}
        shifts.append(
            Shift(f"s{number}", starts, ends, places, rng.randint(0, places), limits=rng.choice(events), **groups)
        )
    ids = [shift.id for shift in shifts]
    crew = [
        Person(
            f"p{number}",
            periods={f"t{period}": rng.randint(0, 3) for period in some(range(4), 0.8)},
            sections={section: rng.randint(1, 2) for section in some(SECTIONS, 0.3)},
            has=some(TAGS, 0.5),
            holds=some(ids, 0.6 / most_shifts),
            barred_from=some(ids, 0.05),
            max_hours=rng.choice([None, None, 2, 3, 4.1, 5.25]),
        )
        for number in range(rng.randint(most_people // 2, most_people))
    ]
    return Problem(tuple(shifts), tuple(crew))


class Judge:
    def __init__(self, problem):
        self.problem = problem
        self.shifts = {shift.id: shift for shift in problem.shifts}
        self.rows = {shift.id: _row(shift) for shift in problem.shifts}

    def is_available(self, person, shift_id):
        return self.shifts[shift_id].period in person.periods and shift_id not in person.barred_from

    def points(self, person, shift_id):
        shift = self.shifts[shift_id]
        return person.periods[shift.period] + person.sections.get(shift.section, 0)

    def objections(self, person, others, shift_id):
        """The codes against one more shift: those of a claim, then the flags that it brings or worsens on the rest."""
        held = [self.rows[each] for each in (*person.holds, *others)]
        row, worker = self.rows[shift_id], _worker(person, held)
        codes = [each.code for each in (rules.why_not_assignable(worker, row), *rules.misfits(worker, row)) if each]
        for other in held:
            before = {each.message for each in rules.misfits(worker, other)}
            after = rules.misfits(_worker(person, [*held, row]), other)
            codes += [each.code for each in after if each.message not in before]
        return codes

    def allows(self, person, shift_ids):
        return all(
            self.is_available(person, each) and not self.objections(person, shift_ids[:at] + shift_ids[at + 1 :], each)
            for at, each in enumerate(shift_ids)
        )

    def plan(self, proposals):
        return [tuple(each.shift_id for each in proposals if each.person_id == one.id) for one in self.problem.people]

    def is_within_places(self, plan):
        return all(count <= self.shifts[each].places for each, count in _filled(plan).items())

    def is_valid(self, plan):
        return self.is_within_places(plan) and all(map(self.allows, self.problem.people, plan))

    def score(self, plan):
        filled, rotas = _filled(plan), list(zip(self.problem.people, plan, strict=False))
        minutes = [
            sum(self.shifts[each].ends - self.shifts[each].starts for each in (*person.holds, *shift_ids))
            for person, shift_ids in rotas
        ]
        return (
            sum(min(count, self.shifts[each].minimum) for each, count in filled.items()),
            filled.total(),
            sum(self.points(person, each) for person, shift_ids in rotas for each in shift_ids),
            -sum(each**2 for each in minutes),
        )

    def best_score(self):
        """By trying every plan."""
        plans = [()]
        for person in self.problem.people:
            subsets = (each for size in range(len(self.shifts) + 1) for each in combinations(self.shifts, size))
            rotas = [each for each in subsets if self.allows(person, each)]
            plans = [(*plan, rota) for plan in plans for rota in rotas if self.is_within_places((*plan, rota))]
        return max(map(self.score, plans))


def _filled(plan):
    return Counter(each for shift_ids in plan for each in shift_ids)


def _worker(person, rows):
    row = people.Person(status=people.PersonStatus.APPROVED, max_hours=person.max_hours)
    return rules.Worker(row, rows, set(person.has), {tag: tag for tag in TAGS})


def _row(shift):
    event = Event(
        timezone="UTC",
        handover_minutes=shift.limits.handover_minutes,
        min_rest_minutes=shift.limits.rest_minutes,
        max_hours_per_person=shift.limits.max_hours,
        max_consecutive_hours=shift.limits.max_hours_in_a_row,
        cancel_cutoff_hours=0,
    )
    return models.Shift(
        id=shift.id,
        title=shift.id,
        event=event,
        time_slot=models.TimeSlot(event=event),
        status=models.ShiftStatus.OPEN,
        starts_at=OPENING + timedelta(minutes=shift.starts),
        ends_at=OPENING + timedelta(minutes=shift.ends),
        slots_total=shift.places,
        slots_filled=0,
        required_tag_ids=list(shift.requires),
    )

"""A plan in words: why each person is proposed, and why each place stays open."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from sqlalchemy import ColumnElement, Select, func, select
from sqlalchemy.orm import contains_eager

from app.core.db import db
from app.core.i18n import _, listing, ngettext, number
from app.core.queries import Page, all_of, count_of, page_of
from app.organisations.resources import person_tags
from app.people.listing import BY_NAME, matching
from app.people.models import Person
from app.people.persons import crew_of
from app.planner.models import Plan, PlanStatus, Proposal, ProposalStatus
from app.planner.schemas import PlanOutput, ProposalFilter, ProposalOutput
from app.planner.solver.problem import Reason, Shortfall
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.rules import HOUR
from app.shifts.shifts import in_event, on_day, shifts_query
from app.shifts.workers import HOLDS_PLACE, SHIFT_DETAILS

STANDING = (ProposalStatus.PROPOSED, ProposalStatus.APPLIED)


@dataclass(frozen=True)
class Gap:
    shift: Shift
    missing: int
    below_minimum: int
    reason: str

    @property
    def shift_id(self) -> str:
        return self.shift.id


@dataclass(frozen=True)
class Figures:
    by_status: Counter[ProposalStatus]
    people: int
    in_a_chosen_section: int

    @property
    def filled(self) -> int:
        return sum(self.by_status[status] for status in STANDING)


def figures_of(plan: Plan) -> Figures:
    own = Proposal.plan_id == plan.id
    counts = db.session.execute(select(Proposal.status, func.count()).where(own).group_by(Proposal.status))
    standing = select(Proposal.person_id).where(own, Proposal.status.in_(STANDING))
    chosen = standing.where(Proposal.section_priority.is_not(None))
    return Figures(Counter(dict(counts.all())), count_of(standing.distinct()), count_of(chosen))


def list_proposals(plan: Plan, wanted: ProposalFilter) -> Page[tuple[Proposal, list[str]]]:
    query = _proposals(plan, *matching(wanted.search))
    if wanted.day:
        query = query.where(on_day(plan.event, wanted.day))
    if wanted.section_id:
        query = query.where(Shift.section_id == wanted.section_id)
    if wanted.status:
        query = query.where(Proposal.status == wanted.status)
    page = page_of(query.options(contains_eager(Proposal.person)), wanted)
    whose = Person.id.in_([each.person_id for each in page.items])
    return page.converted(lambda proposals: _with_reasons(plan, proposals, whose))


def whole(plan: Plan) -> PlanOutput:
    explained = _with_reasons(plan, all_of(_proposals(plan)), crew_of(plan.event))
    proposals = [ProposalOutput.of(each, reasons=reasons) for each, reasons in explained]
    standing = [each for each in proposals if each.status in STANDING]
    return PlanOutput.of(
        plan,
        places_filled=plan.places_found if plan.status is PlanStatus.RUNNING else len(standing),
        proposals=standing,
        left_out=[each for each in proposals if each.status not in STANDING],
        unfilled=gaps_of(plan),
    )


def gaps_of(plan: Plan) -> list[Gap]:
    """As the solver left them, plus what was dropped or skipped. Shifts below their minimum come first."""
    if plan.status in (PlanStatus.RUNNING, PlanStatus.FAILED):
        return []
    query = select(Proposal.shift_id, Proposal.status).where(Proposal.plan_id == plan.id)
    statuses: dict[str, Counter[ProposalStatus]] = defaultdict(Counter)
    for shift_id, status in db.session.execute(query):
        statuses[shift_id][status] += 1
    gaps = []
    for shift in all_of(shifts_query(in_event(plan.event))):
        counts, stored = statuses[shift.id], plan.shortfalls.get(shift.id)
        shortfall = Shortfall(**stored) if stored else None
        left_out = counts[ProposalStatus.DROPPED] + counts[ProposalStatus.SKIPPED]
        expected = shift.slots_filled + shift.places_kept + counts[ProposalStatus.PROPOSED]
        if missing := min(left_out + (shortfall.missing if shortfall else 0), max(0, shift.slots_total - expected)):
            reason = " ".join(_why_open(shortfall, counts))
            gaps.append(Gap(shift, missing, min(missing, max(0, shift.slots_minimum - expected)), reason))
    return sorted(gaps, key=lambda gap: not gap.below_minimum)


def _proposals(plan: Plan, *conditions: ColumnElement[bool]) -> Select[Proposal]:
    query = select(Proposal).join(Proposal.shift).join(Proposal.person).where(Proposal.plan_id == plan.id, *conditions)
    query = query.order_by(Shift.starts_at, Shift.title, Shift.id, *BY_NAME)
    return query.options(contains_eager(Proposal.shift).options(*SHIFT_DETAILS))


def _with_reasons(
    plan: Plan, proposals: Sequence[Proposal], whose: ColumnElement[bool]
) -> list[tuple[Proposal, list[str]]]:
    tag_names, hours = person_tags.names(plan.organisation_id), _hours_with(plan, whose)

    # A large plan has many proposals and few different sentences, and translating one takes a while.
    of_time, of_section, of_hours = cache(_time_reason), cache(_section_reason), cache(_hours_reason)
    of_shift = cache(lambda shift: list(_needs_met(shift, tag_names)))
    return [
        (
            each,
            [
                of_time(each.preference_level),
                *([of_section(each.shift.section.name, each.section_priority)] if each.section_priority else []),
                *of_shift(each.shift),
                of_hours(hours[each.person_id]),
            ],
        )
        for each in proposals
    ]


def _time_reason(level: int | None) -> str:
    return _("Offered this time (%(level)s of 5)", level=level) if level else _("Counted as available")


def _section_reason(name: str, priority: int) -> str:
    return _("%(section)s is choice %(rank)s", section=name, rank=priority)


def _hours_reason(hours: float) -> str:
    return _("%(hours)s h in all with this plan", hours=number(hours))


def _needs_met(shift: Shift, tag_names: Mapping[str, str]) -> Iterator[str]:
    if tags := [tag_names[key] for key in shift.required_tag_ids if key in tag_names]:
        yield _("Has %(tags)s", tags=listing(tags))
    if shift.min_age:
        yield _("Is %(age)s or older", age=shift.min_age)


def _hours_with(plan: Plan, whose: ColumnElement[bool]) -> dict[str, float]:
    held = select(ShiftAssignment.person_id, Shift.starts_at, Shift.ends_at).join(ShiftAssignment.shift)
    held = held.join(ShiftAssignment.person).where(HOLDS_PLACE, whose)
    proposed = select(Proposal.person_id, Proposal.starts_at, Proposal.ends_at).join(Proposal.person)
    proposed = proposed.where(Proposal.plan_id == plan.id, Proposal.status == ProposalStatus.PROPOSED, whose)
    hours: dict[str, float] = defaultdict(float)
    for person_id, starts_at, ends_at in db.session.execute(held.union_all(proposed)):
        hours[person_id] += (ends_at - starts_at) / HOUR
    return hours


def _why_open(shortfall: Shortfall | None, counts: Counter[ProposalStatus]) -> Iterator[str]:
    if dropped := counts[ProposalStatus.DROPPED]:
        yield ngettext("%(num)s proposal was dropped.", "%(num)s proposals were dropped.", dropped)
    if skipped := counts[ProposalStatus.SKIPPED]:
        yield ngettext("%(num)s proposal was skipped.", "%(num)s proposals were skipped.", skipped)
    if shortfall and shortfall.reason == Reason.NOBODY_AVAILABLE and not shortfall.barred:
        yield _("Nobody else is available at this time.")
    elif shortfall:
        causes = [
            (_("without the tags, age or crowd type"), shortfall.unqualified),
            (_("taken off it or dropped from a plan before"), shortfall.barred),
            (_("on another shift"), shortfall.busy),
            (_("resting"), shortfall.resting),
            (_("at their limit of hours"), shortfall.at_hours_limit),
            (_("at the limit of hours in a row"), shortfall.too_long_in_a_row),
        ]
        counted = [f"{number(count)} {words}" for words, count in causes if count]
        yield _("Everyone else who is available is ruled out: %(causes)s.", causes="; ".join(counted))

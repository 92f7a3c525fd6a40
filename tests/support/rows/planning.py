"""A plan, a programme, swaps and waiting lists. The plan is only rows, because a solver takes a while to start."""

from io import BytesIO

from app.core.db import db, writing
from app.planner.models import Plan, PlanStatus, Proposal, ProposalStatus
from app.shifts.models import ShiftAssignment
from app.shifts.swaps.models import Swap, SwapStatus
from app.shifts.waiting.models import WaitingEntry
from tests.support.programmes import as_json, talk


def grow(world, name):
    festival, person, sam = world.festival, world.newest["person"], world.volunteer
    owner = {"organisation_id": festival.organisation["id"]}
    theirs = db.session.query(ShiftAssignment).filter_by(person_id=person["id"]).order_by(ShiftAssignment.created_at)
    full = theirs.all()[-1].shift
    places = {"theirs": theirs.all()[-1].id, "his": festival.assignments(person_id=sam.person["id"])[-1]["id"]}
    with writing():
        plan = db.session.query(Plan).first() or _plan(festival, name, owner)
        times = {"starts_at": full.starts_at, "ends_at": full.ends_at, "preference_level": 3, "section_priority": 1}
        for status in (ProposalStatus.PROPOSED, ProposalStatus.DROPPED):
            db.session.add(
                Proposal(plan_id=plan.id, person_id=person["id"], shift=full, status=status, **times, **owner)
            )
        bar_entry = WaitingEntry(person_id=person["id"], shift_id=world.shift["id"], **owner)
        over = Swap(assignment_id=world.assignment["id"], status=SwapStatus.WITHDRAWN, is_named=False, **owner)
        db.session.add_all([bar_entry, over, WaitingEntry(person_id=sam.person["id"], shift=full, **owner)])
        db.session.add(Swap(assignment_id=places["theirs"], status=SwapStatus.OPEN, is_named=False, note=name, **owner))
        asked = {"status": SwapStatus.PENDING_APPROVAL, "is_named": True, "taker_id": person["id"]}
        db.session.add(Swap(assignment_id=places["his"], **asked, **owner))
    upload = {"file": (BytesIO(as_json(talk(name, room=name))), name), "section_id": festival.bar["id"]}
    preview = world.cast.admin.browser.post(f"{festival.page}/programme", upload).request.path
    rows = {"plan": plan.id, "waiting_entry": bar_entry.id, "swap": over.id, "programme": preview.rpartition("/")[2]}
    return {variable: {"id": key} for variable, key in rows.items()}


def _plan(festival, name, owner):
    options = {"time_limit_seconds": 1, "section_ids": [], "listed_slots_only": False, "assume_available": False}
    db.session.add(plan := Plan(event_id=festival.id, status=PlanStatus.READY, author_name=name, **options, **owner))
    db.session.flush()
    return plan

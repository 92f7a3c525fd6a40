"""The volunteer's own copy of their data, which is ready; an open request, and a hold on someone else."""

from app.core.db import db
from app.people.models import ConsentRecord


def grow(world, name):
    festival, admin, person = world.festival, world.cast.admin, world.newest["person"]
    requests, own = f"{festival.org_url}/data-subject-requests", f"/portal/events/{festival.id}"
    if not hasattr(world, "data_request"):
        world.data_request = world.volunteer.post(f"{own}/data-subject-requests", {"type": "export"})
        world.mailbox.to(world.volunteer.email)
        admin.post(f"{requests}/{world.data_request['id']}/complete")
        world.request_token = world.mailbox.token_for(world.volunteer.email)
    admin.post(requests, {"type": "erasure", "person_id": person["id"], "note": name})
    consent = db.session.query(ConsentRecord).filter_by(person_id=world.volunteer.person["id"]).first()
    return {
        "data_request": world.data_request,
        "request_token": {"id": world.request_token},
        "consent": {"id": consent.id},
        "legal_hold": admin.post(f"{festival.org_url}/legal-holds", {"person_id": person["id"], "reason": name}),
        "kept_person": person,
        "retained_event": {"id": festival.id},
    }

"""Drafts that wait for the admin, each on a form of its own, so that the list of those grows too."""

from tests.support.forms import Form


def grow(world, name):
    form, admin = Form(world.festival, name=name), world.cast.admin
    draft = admin.post(
        f"{form.url}/submissions", {"subject_type": "person", "subject_id": world.newest["person"]["id"]}
    )
    admin.post(f"{form.submission_url(draft)}/delegate", {"delegated_to_user_id": admin.id, "message": name})
    return {}

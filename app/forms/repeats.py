"""A form that takes one set of answers for each person, sent again with the same address.

A refusal would tell a stranger who has answered, so all are taken, and one of them counts.
"""

from app.core.db import db, lock_name
from app.core.queries import all_of, live
from app.forms.models import FormSubmission, ReviewStatus, SubmissionMode


def hold_repeats(submission: FormSubmission) -> None:
    """Before the submission itself is locked, because a recount changes its rivals."""
    if _may_be_repeated(submission):
        lock_name(f"repeats {submission.form_schema_id}")


def recount(submission: FormSubmission) -> None:
    """The latest counts. Nobody has proved the address, so rejecting or deleting it brings back the one before."""
    if not _may_be_repeated(submission):
        return
    hold_repeats(submission)
    db.session.flush()
    same = live(FormSubmission, FormSubmission.submitted_at.is_not(None)).filter_by(
        form_schema_id=submission.form_schema_id, public_submitter_email=submission.public_submitter_email
    )
    rivals = [each for each in all_of(same.order_by(FormSubmission.submitted_at.desc())) if _may_be_repeated(each)]
    counted = min(rivals, key=lambda each: each.review_status is ReviewStatus.REJECTED, default=None)
    for each in rivals:
        each.is_current = each is counted


def _may_be_repeated(submission: FormSubmission) -> bool:
    """A second crew sign-up waits on the person's page, and `start` refuses a second one about a subject."""
    schema = submission.schema
    is_by_address = submission.public_submitter_email and not (submission.subject_id or schema.signs_up_crew)
    is_sent = submission.submitted_at and not submission.is_test
    return bool(schema.submission_mode is SubmissionMode.SINGLE and is_by_address and is_sent)

from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.storage import Download
from app.edge.lookups import ORGANISATION
from app.forms import submissions
from app.forms.models import FormField, FormSubmission
from app.web.door import Pages
from app.web.organiser.shared import ORG

pages = Pages("submissions", f"{ORG}/submissions", ORGANISATION)


@pages.get("/<form_submission>/files/<upload_field>", Permission.FILL_IN)
def file(actor: Actor, form_submission: FormSubmission, upload_field: FormField) -> Download:
    return submissions.file_in(actor, form_submission, upload_field)

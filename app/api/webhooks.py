from app.api.door import api
from app.api.forms import FORM
from app.api.resources import serve
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page
from app.edge import limits
from app.forms.models import FormSchema
from app.forms.webhooks import deliveries
from app.forms.webhooks.models import Webhook, WebhookDelivery
from app.forms.webhooks.schemas import DeliveryFilter, DeliveryOutput, WebhookOutput
from app.forms.webhooks.webhooks import webhooks

WEBHOOKS = f"{FORM}/webhooks"
WEBHOOK = f"{WEBHOOKS}/<webhook>"


@api.get(WEBHOOKS, Permission.MANAGE_FORMS)
def list_webhooks(form_schema: FormSchema) -> list[WebhookOutput]:
    return WebhookOutput.each(webhooks.all(form_schema))


@api.get(WEBHOOK, Permission.MANAGE_FORMS)
def show_webhook(webhook: Webhook) -> WebhookOutput:
    return WebhookOutput.of(webhook)


@api.post(f"{WEBHOOK}/test", Permission.MANAGE_FORMS, status=201, limits=limits.WEBHOOK_CALL)
def send_webhook_test(actor: Actor, webhook: Webhook) -> DeliveryOutput:
    """Queues a message without a submission, which is tried once. Read the delivery to see how it went."""
    return DeliveryOutput.of(deliveries.send_test(actor, webhook))


@api.get(f"{WEBHOOK}/deliveries", Permission.MANAGE_FORMS)
def list_deliveries(webhook: Webhook, query: DeliveryFilter) -> Page[DeliveryOutput]:
    """Those of the last 30 days, the latest first."""
    return deliveries.list_deliveries(webhook, query).converted(DeliveryOutput.each)


@api.get(f"{WEBHOOK}/deliveries/<delivery>", Permission.MANAGE_FORMS)
def show_delivery(delivery: WebhookDelivery) -> DeliveryOutput:
    return DeliveryOutput.of(delivery)


@api.post(f"{WEBHOOK}/deliveries/<delivery>/resend", Permission.MANAGE_FORMS, limits=limits.WEBHOOK_CALL)
def resend_delivery(actor: Actor, delivery: WebhookDelivery) -> DeliveryOutput:
    """Under the same id, with the answers and the webhook's settings as they are now."""
    return DeliveryOutput.of(deliveries.resend(actor, delivery))


serve(webhooks, WEBHOOKS, WebhookOutput, with_list=False)

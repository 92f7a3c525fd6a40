"""The log of what a webhook was sent."""

from app.core.queries import find
from app.forms.webhooks.models import Webhook, WebhookDelivery


def get_delivery(webhook: Webhook, delivery_id: str) -> WebhookDelivery:
    return find(WebhookDelivery, delivery_id, WebhookDelivery.webhook_id == webhook.id)

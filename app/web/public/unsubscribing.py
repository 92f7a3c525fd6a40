from flask import render_template, request
from flask.typing import ResponseReturnValue

from app.core.actor import Actor
from app.edge.gate import Access
from app.edge.language import speak_as_asked
from app.edge.lookups import PUBLIC
from app.mail.models import Topic
from app.messaging import preferences
from app.messaging.preferences import Subscription, SwitchInput
from app.web.door import Pages


class OneClickPages(Pages):
    """A mail provider posts here without a cookie or a CSRF token (RFC 8058). Only the link gives any right."""

    def identify(self, visitor: Actor) -> Actor:
        return visitor

    def check_not_forged(self) -> None:
        pass


pages = OneClickPages("unsubscribing", "", PUBLIC)


@pages.form("/unsubscribe/<subscription>", Access.PUBLIC)
def choose(subscription: Subscription) -> ResponseReturnValue:
    """A GET changes nothing, because mail scanners open links. The RFC forbids a redirect after the POST."""
    speak_as_asked(subscription.language)
    is_choice = request.method == "POST"
    switched = preferences.switch(subscription, SwitchInput.parse(request.form.to_dict())) if is_choice else None
    return render_template(
        "public/unsubscribe.html",
        organiser=subscription.organisation,
        event=subscription.event,
        topics=Topic,
        off=subscription.switched_off,
        switched=switched,
    )

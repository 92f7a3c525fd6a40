"""How an error looks in a browser: a page, a toast, or a way back to what was typed."""

from flask import flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from app.accounts.mfa import SetupRequired
from app.core.errors import NotSignedIn
from app.edge.errors import STALE_FORM, Failure
from app.edge.incoming import is_aimed_at, is_from_another_site, is_htmx
from app.web.door import local_path
from app.web.templating import here


def failure_as_page(failure: Failure) -> ResponseReturnValue:
    if failure.status >= 500:
        g.pop("found", None)  # The page would read those rows again, from a database that may be away.
    is_signed_out = failure.code == NotSignedIn.code
    is_own_form = request.method == "POST" and not is_from_another_site()
    if is_own_form and (is_signed_out or failure.code == STALE_FORM):
        return _offer_to_resend(failure, is_signed_out)
    if is_signed_out:
        if is_htmx():
            return "", 401, {"HX-Refresh": "true"}
        return redirect(url_for("auth.sign_in", next=here() if request.method == "GET" else None), 303)
    if failure.code == SetupRequired.code:
        url = url_for("two_step.choose")
        return ("", 403, {"HX-Redirect": url}) if is_htmx() else redirect(url, 303)
    message = " ".join(dict.fromkeys(text for texts in failure.errors.values() for text in texts)) or failure.message
    if is_htmx():
        headers = failure.headers | {
            "HX-Retarget": "#toasts",
            "HX-Reswap": "innerHTML",
            "HX-Reselect": ".toast-message",
        }
        return render_template("_toast.html", message=message), failure.status, headers
    if is_own_form and failure.status in (422, 429) and (back := local_path(request.form.get("back"))):
        flash(message, "danger")
        return redirect(back, 303)
    if is_own_form and failure.status in (409, 429, 503):
        return _offer_to_resend(failure, is_signed_out)
    return render_template("error.html", failure=failure, message=message), failure.status, failure.headers


def _offer_to_resend(failure: Failure, is_signed_out: bool) -> ResponseReturnValue:
    if is_htmx() and not is_aimed_at("panel-body"):
        return "", failure.status, {"HX-Refresh": "true"}  # One tap holds nothing worth keeping.
    typed = [(name, value) for name, value in request.form.items(multi=True) if name != "csrf_token"]
    kept = [(name, value) for name, value in typed if "password" not in name]
    page = render_template("resend.html", failure=failure, is_signed_out=is_signed_out, kept=kept)
    return page, failure.status, failure.headers

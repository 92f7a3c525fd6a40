from app.core.db import db, writing
from app.mail.models import MailAttempt


def grow(world, name):
    admin, org_url = world.cast.admin, world.festival.org_url
    template = f"{org_url}/email-templates/shift_reminder"
    admin.put(f"{org_url}/email-settings", {"footer_text": name, "reply_to_name": name})
    admin.put(template, dict.fromkeys(("subject", "heading", "body_text", "button_text"), f"{name} {{{name}}}"))
    newest = admin.get(f"{org_url}/email-logs")["data"][0]
    with writing():
        db.session.add(MailAttempt(mail_id=newest["id"], error=name))
    return {
        "template_type": {"id": "shift_reminder"},
        "template_version": admin.get(f"{template}/versions")[0],
        "email_log": newest,
    }

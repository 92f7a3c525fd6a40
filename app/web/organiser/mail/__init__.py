"""An organisation's mail: the log, the templates and the look."""

from app.web.organiser.mail import log, settings, templates

PAGES = [log.pages, templates.pages, settings.pages]

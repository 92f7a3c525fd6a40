"""Pages for whoever hosts Muster. A support agent can read them, except the outbox."""

from app.web.admin import organisations, platform, users

PAGES = [platform.pages, organisations.pages, users.pages]

"""Pages for whoever hosts Muster."""

from app.web.admin import platform

PAGES = [platform.pages]

"""Pages for a stranger who followed a link."""

from app.web.public import branding, signup

PAGES = [signup.pages, branding.pages]

"""Pages for a stranger who followed a link."""

from app.web.public import branding, forms

PAGES = [forms.pages, branding.pages]

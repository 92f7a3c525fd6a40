"""Building forms: the list, the builder, a form's settings and link, and what is kept to use again."""

from app.web.organiser.forms import builder, catalogue, listing, settings, sharing

PAGES = [listing.pages, builder.pages, settings.pages, sharing.pages, catalogue.templates, catalogue.library]

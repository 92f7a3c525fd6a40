"""Building forms: the list, the builder, a form's settings and link, and what is kept to use again."""

from app.web.organiser.forms import builder, listing

PAGES = [listing.pages, builder.pages]

"""Pages for a stranger who followed a link."""

from app.web.public import (
    branding,
    forms,
    partner_lists,
    pass_files,
    paying,
    shop,
    tickets,
    token_portal,
    unsubscribing,
)

PAGES = [
    forms.pages,
    partner_lists.pages,
    token_portal.pages,
    branding.pages,
    unsubscribing.pages,
    shop.pages,
    tickets.pages,
    pass_files.pages,
    paying.pages,
]

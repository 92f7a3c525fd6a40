"""The pages: full ones, and the parts of them that htmx swaps."""

from flask import Flask

from app.web import account, admin, auth, organiser, own_privacy, portal, public, scanner
from app.web.compression import compress_long_page
from app.web.session import init_session
from app.web.static_files import init_static_files
from app.web.templating import init_templating
from config import Settings


def init_pages(app: Flask, settings: Settings) -> None:
    init_session(app, settings)
    init_templating(app)
    init_static_files(app)
    app.after_request(compress_long_page)
    for pages in (
        *auth.PAGES,
        *account.PAGES,
        *organiser.PAGES,
        *portal.PAGES,
        *public.PAGES,
        *own_privacy.PAGES,
        *admin.PAGES,
        scanner.pages,
    ):
        app.register_blueprint(pages.blueprint)

"""Signing in and out, and the mailed links that make an account."""

from app.web.auth import joining, recovering, signing_in

PAGES = [signing_in.pages, recovering.pages, joining.pages]

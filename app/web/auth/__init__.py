"""Signing in and out, and the mailed links that make an account."""

from app.web.auth import joining, signing_in

PAGES = [signing_in.pages, joining.pages]

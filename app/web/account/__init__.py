"""A user's own account, whether they organise or volunteer."""

from app.web.account import profile, two_step

PAGES = [profile.pages, two_step.pages]

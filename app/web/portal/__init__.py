"""A volunteer's own pages, made for a phone."""

from app.web.portal import answers, shifts

PAGES = [shifts.pages, answers.pages]

"""A volunteer's own pages, made for a phone."""

from app.web.portal import answers, calendar, messages, passes, shifts, swaps

PAGES = [shifts.pages, swaps.pages, answers.pages, messages.pages, calendar.pages, passes.pages]

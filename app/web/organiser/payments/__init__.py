"""Taking money, giving it back, and the SumUp account."""

from app.web.organiser.payments import giving_back, settings, taking

PAGES = [taking.pages, giving_back.pages, settings.pages]

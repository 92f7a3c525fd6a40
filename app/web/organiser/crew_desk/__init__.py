"""The crew on the day itself: checking in, the live board, rosters and hours."""

from app.web.door import Pages
from app.web.organiser.crew_desk import badges, desk, lists

PAGES: list[Pages] = [desk.pages, lists.pages, badges.pages]

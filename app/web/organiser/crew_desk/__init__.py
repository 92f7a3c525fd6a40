"""The crew on the day itself: checking in, the live board, rosters and hours."""

from app.web.door import Pages

PAGES: list[Pages] = []

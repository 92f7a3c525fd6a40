"""What is for sale."""

from app.web.door import Pages

PAGES: list[Pages] = []

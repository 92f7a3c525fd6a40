"""Requests about personal data, consents, legal holds and retention."""

from app.web.organiser.privacy import consents, holds, requests, retention

PAGES = [requests.pages, consents.pages, holds.pages, retention.pages]

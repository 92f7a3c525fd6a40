"""Choosing whom to tell what. `app.mail` sends each message."""

"""Telling volunteers what others did to their shifts: each change is noted, and a burst of them makes one mail."""

"""Telling other systems about a form's submissions."""

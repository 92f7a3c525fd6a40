"""A volunteer's shifts as a private iCalendar feed."""

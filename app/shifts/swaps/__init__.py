"""Volunteers handing a shift to each other, or exchanging two."""

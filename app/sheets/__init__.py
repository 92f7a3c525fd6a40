"""Spreadsheets: the one reader, and the imports that use it."""

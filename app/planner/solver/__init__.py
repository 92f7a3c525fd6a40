"""Fills a rota. `problem` has what goes in and what comes out, and needs no numpy; `solving.solve` does the work."""

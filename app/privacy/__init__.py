"""People’s rights over their data: consents, export, erasure, legal holds and retention."""

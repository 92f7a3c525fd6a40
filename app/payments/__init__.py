"""Money in and money back: through SumUp, or entered by hand."""

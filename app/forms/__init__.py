"""Forms: what they ask, who may see which answer, and what a submission sets in motion."""

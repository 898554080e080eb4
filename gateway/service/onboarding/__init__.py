"""Learning a venue's dialect from what it has sent."""

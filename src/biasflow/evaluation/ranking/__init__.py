"""Which method to use: the methods in the order of one held-out score. See docs/ranking.md."""

"""The HTML pages of the results."""

"""What the user gets: figures, pages and exported series."""

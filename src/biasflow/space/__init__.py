"""Mathematics of places: interpolation, and areas around stations."""

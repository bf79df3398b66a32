"""The one array, with its dates and variables."""

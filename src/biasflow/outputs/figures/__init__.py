"""Figures. `general/` holds those of any study; the other files are parts that all share."""

"""Figures for any study. Each file's `figures(results)` yields the plates that suit the study."""

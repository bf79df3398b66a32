"""Tercile forecasts of a seasonal study: their skill in the hindcast, and new forecasts."""

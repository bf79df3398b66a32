"""Synthetic stand-ins for inputs that are not public.

An input's `sample.generator` names a file here whose `write(path, world, **settings)` writes it.
All of a study's files are drawn from one `World`, so that a reanalysis or forecast can follow
the weather at the gauges.
"""

#!/bin/sh
# Snakemake runs this in each new environment. runtime/machine.py sets the two variables.
# The jobs take biasflow itself from the installation that started the run.
set -eu
# shellcheck disable=SC2086
python -m pip install --quiet --constraint "$BIASFLOW_CONSTRAINTS" $BIASFLOW_LIBRARIES

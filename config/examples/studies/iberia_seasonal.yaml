# The runs start in October, so December is at lead 1.
extends: gorganrud
title: "Iberian winters: corrections of CFSv2 seasonal rain forecasts"
stations: stations/iberia.csv
observed: {source: example, set: iberia_gauges, period: null}
models:
  lead1: {runs: {historical: {source: example, set: iberia_cfsv2}}}
seasons: {Dec: [12], Dec-Jan: [12, 1], Dec-Feb: [12, 1, 2]}
calibration: [1983, 2002]
paper: {data: example}

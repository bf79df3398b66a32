extends: iran_era5
title: "NCEP in Iberian winters: ten quantile mappings of rain"
stations: stations/iberia.csv
observed: {source: example, set: iberia_gauges, period: null}
models:
  NCEP: {runs: {historical: {source: example, set: iberia_ncep}}}
calibration: [1983, 2002]
paper: {data: example}

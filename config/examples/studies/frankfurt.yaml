# One centre, so there is no grand ensemble. A day runs from hour 6 to hour 30 of the forecast, and
# its total is not known until the next run has started.
extends: bashar
title: "Frankfurt: quantile mapping and BMA of ECMWF rain forecasts"
stations: stations/frankfurt.csv
observed: {source: example, set: frankfurt_gauge, period: [2007, 2016]}
models:
  ECMWF:
    lead_days: 2
    runs: {historical: {source: example, set: frankfurt_ecmwf, period: [2007, 2016]}}
combine: null
basin: null
paper: {data: example}

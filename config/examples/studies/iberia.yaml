extends: urmia
title: "Iberian winters: five corrections of CNRM-CM5 rain"
stations: stations/iberia.csv
observed: {source: example, set: iberia_gauges, period: null}
models:
  CNRM-CM5:
    runs:
      historical: {source: example, set: iberia_cnrm_historical}
      rcp85: {source: example, set: iberia_cnrm_rcp85}
calibration: [1983, 2002]
periods: {far: [2081, 2100]}
paper: {data: example}

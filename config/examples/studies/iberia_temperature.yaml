# The gauges end before the scenario starts, so the last historical winters are held out.
extends: yazd
title: "Iberian winters: four corrections of CNRM-CM5 temperature"
stations: stations/iberia.csv
observed: {source: example, set: iberia_gauges, period: null}
models:
  CNRM-CM5:
    runs:
      historical: {source: example, set: iberia_cnrm_historical}
      rcp85: {source: example, set: iberia_cnrm_rcp85}
    predictors:
      reanalysis: {source: example, set: iberia_ncep, fields: [psl, ta850, hus850]}
      historical: {source: example, set: iberia_cnrm_historical, fields: [psl, ta850, hus850]}
      rcp85: {source: example, set: iberia_cnrm_rcp85, fields: [psl, ta850, hus850]}
calibration: [1983, 1997]
validation: {period: [1998, 2002], run: historical}
periods: {future: [2081, 2100]}
paper: {data: example}

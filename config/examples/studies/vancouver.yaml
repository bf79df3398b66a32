# The paper's own model and years, but that the record ends in 2013. The set has daily maxima, and no
# predictors for SDSM.
extends: yazd
title: "Vancouver: two corrections of CanESM2 maximum temperature"
variable: tasmax
stations: stations/vancouver.csv
observed: {source: example, set: vancouver_gauge, period: [1966, 2013]}
models:
  CanESM2:
    runs:
      historical: {source: example, set: vancouver_canesm2}
      rcp85: {source: example, set: vancouver_canesm2}
    predictors: null
validation: {period: [2006, 2013]}
methods: [linear_scaling, nested]
paper: {data: example}

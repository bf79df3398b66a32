# Four corrections of CanESM2 mean temperature at Yazd, and their trends under RCP8.5.
title: "Yazd: four corrections of CanESM2 temperature"
kind: projection
variable: tas
stations: stations/yazd.csv
observed: {period: [1966, 2020]}
models:
  CanESM2:
    runs:
      historical: {period: [1966, 2005]}
      rcp85: {period: [2006, 2045]}
    predictors:
      reanalysis: {period: [1966, 2005]}
      historical: {period: [1966, 2005]}
      rcp85: {period: [2006, 2045]}
interpolation: {method: nearest}
calibration: [1966, 2005]
validation: {scheme: split, period: [2006, 2020], run: rcp85}
periods: {future: [2006, 2045]}
methods:
  linear_scaling: {}
  sdsm: {group: month, ensemble_size: 20}
  nested: {}
  sdsm_scaled: {method: linear_scaling, after: sdsm}
paper:
  module: yazd
  optional: [sdsm, sdsm_scaled] # a study without them is still the paper

# Ten quantile mappings of ERA5 rain at ten synoptic stations in five climates.
title: "Iran: ten quantile mappings of ERA5 rain"
kind: reanalysis
variable: pr
stations: stations/iran_era5.csv
observed: {period: [1989, 2019]}
models:
  ERA5:
    runs:
      historical: {period: [1989, 2019]}
calibration: [1989, 2019]
methods: # one fit for all seasons, as in R's qmap; `group: 31` gives the paper's other reading
  ptf_scale: {method: ptf, form: scale, group: none}
  ptf_linear: {method: ptf, form: linear, group: none}
  ptf_power: {method: ptf, form: power, group: none}
  ptf_power_x0: {method: ptf, form: power_x0, group: none}
  ptf_expasympt: {method: ptf, form: expasympt, group: none}
  ptf_expasympt_x0: {method: ptf, form: expasympt_x0, group: none}
  dist: {group: none}
  quant: {group: none}
  rquant: {group: none}
  ssplin: {group: none}
scores: {thresholds: [0.1]}
paper:
  module: iran_era5

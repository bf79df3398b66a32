# Five corrections of CFSv2's seasonal rain forecasts in the Gorganrud basin. Each lead, in months
# before November, is a model of its own. A season bears the year of its November.
title: "Gorganrud basin: five corrections of CFSv2 seasonal rain forecasts"
kind: seasonal
variable: pr
stations: stations/gorganrud.csv
observed: {period: [1983, 2010]}
models:
  lead0: {runs: {historical: {period: [1983, 2009]}}}
  lead1: {runs: {historical: {period: [1983, 2009]}}}
  lead2: {runs: {historical: {period: [1983, 2009]}}}
seasons: {Nov: [11], Nov-Dec: [11, 12], Nov-Jan: [11, 12, 1]}
calibration: [1983, 2009]
validation: {scheme: leave_one_year_out}
methods:
  linear_scaling: {}
  power_transform: {}
  eqm: {wet_threshold: 1, like_r: true, extrapolation: constant}
  pqm: {wet_threshold: 1, like_r: true, family: gamma}
  pqm_weibull: {method: pqm, wet_threshold: 1, like_r: true, family: weibull} # the paper tried and dropped it
  gpqm: {wet_threshold: 1, like_r: true, tail: 0.95}
paper:
  module: gorganrud
  optional: [pqm_weibull] # a study without it is still the paper

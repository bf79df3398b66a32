# Quantile mapping, BMA and a grand ensemble of four centres' rain forecasts in the Bashar basin.
title: "Bashar basin: quantile mapping, BMA and a grand ensemble of TIGGE rain"
kind: ensemble
variable: pr
stations: stations/bashar.csv
observed: {period: [2007, 2014]}
models:
  ECMWF: {lead_days: 1, runs: {historical: {period: [2007, 2014]}}}
  UKMO: {lead_days: 1, runs: {historical: {period: [2007, 2014]}}}
  NCEP: {lead_days: 1, runs: {historical: {period: [2007, 2014]}}}
  CMA: {lead_days: 1, runs: {historical: {period: [2007, 2014]}}}
validation: {scheme: folds, folds: 4}
methods:
  eqm: {group: 31, members: pooled}
  bma: {after: eqm, window: 30}
combine:
  grand:
    method: bma
    after: eqm
    window: 30
    members: means
    compare:
      equal_weights: {}
      bma_equal: {method: bma, window: 30, members: means, weights: equal}
windows_every: 20 # the search for BMA's window scores every 20th day; 1 scores all
scores: {thresholds: [1]}
basin: {buffer_km: 5}
paper: {module: bashar}

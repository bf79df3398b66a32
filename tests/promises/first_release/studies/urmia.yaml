# Five corrections of GFDL-ESM4 rain in the Lake Urmia basin, and three scenarios.
title: "Lake Urmia basin: five corrections of GFDL-ESM4 rain"
kind: projection
variable: pr
stations: stations/urmia.csv
observed: {period: [1990, 2014]}
models:
  GFDL-ESM4:
    runs:
      historical: {period: [1990, 2014]}
      ssp126: {period: [2026, 2100]}
      ssp245: {period: [2026, 2100]}
      ssp585: {period: [2026, 2100]}
calibration: [1990, 2014]
periods: {near: [2026, 2050], mid: [2051, 2075], far: [2076, 2100]}
methods: [linear_scaling, loci, power_transform, distribution_mapping, delta_change]
paper:
  module: urmia
  dry_year_mm: 280
  wet_year_mm: 378

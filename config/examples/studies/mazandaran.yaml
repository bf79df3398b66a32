title: "Mazandaran: monthly ERA5-Land rain on Iran's Caspian coast"
kind: reanalysis
variable: pr
stations: stations/mazandaran.csv
observed: {source: example, set: mazandaran_gauges}
models:
  ERA5-Land: {runs: {historical: {source: example, set: mazandaran_era5_land}}}
methods: [linear_scaling, eqm, qdm]

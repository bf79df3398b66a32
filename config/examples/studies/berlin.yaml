title: "Near Berlin: the whole weather for SWAT+"
kind: projection
variable: [pr, tasmax, tasmin, hurs, sfcWind, rsds]
stations: stations/berlin.csv
observed: {source: example, set: berlin_reference}
models:
  GCM:
    runs:
      historical: {source: example, set: berlin_past}
      future: {source: example, set: berlin_future}
export: [swatplus]

sites:
  description: A station table of places with no record, which get series from the gauges around.
  type: string
  minLength: 1

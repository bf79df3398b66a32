water:
  description: >-
    Whether to give evapotranspiration, drought and return levels. By default a grid or a paper's
    study does not, and any other projection or reanalysis does.
  type: boolean
indices:
  description: The thresholds of the yearly indices, and of drought.
  type: object
  additionalProperties: false
  properties:
    dry_day: {description: A day under this many mm is dry., type: number, exclusiveMinimum: 0}
    hot_day: {description: The least maximum temperature of a hot day., type: number}
    very_hot_day: {description: The same for a very hot day., type: number}
    frost_day: {description: A frost day has a minimum under this., type: number}
    drought:
      description: A month with this SPI or SPEI, or less, is in drought.
      type: number
      minimum: -3
      exclusiveMaximum: 0

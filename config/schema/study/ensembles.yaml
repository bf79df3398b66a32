basin:
  description: The area whose mean is taken, with Thiessen weights.
  type: object
  additionalProperties: false
  properties:
    outline: {description: A GeoJSON file of the basin in degrees., type: string}
    buffer_km:
      description: Without an outline, the basin is the stations' hull widened by this much.
      type: number
      exclusiveMinimum: 0
windows:
  description: The training windows that the target results/<study>/windows compares.
  type: array
  minItems: 1
  uniqueItems: true
  items: {anyOf: [{type: integer, minimum: 2}, {const: all}]}
windows_every:
  description: Compare the windows in every run, on one forecast in so many.
  type: integer
  minimum: 1

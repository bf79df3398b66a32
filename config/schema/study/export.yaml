export:
  description: Also write the series in these formats. A list of formats, or the keys below.
  type: [array, object]
  minItems: 1
  uniqueItems: true
  items: &format {enum: [csv, xlsx, swat, swatplus]}
  additionalProperties: false
  properties:
    formats: {type: array, minItems: 1, uniqueItems: true, items: *format}
    methods:
      description: >-
        The methods to export, `raw` and `recommended` among them if wanted. By default all that
        the study lists and `recommended`, or with several variables only `recommended`.
      type: array
      minItems: 1
      items: {type: string}
    dates: {description: The dates of CSV and xlsx files., enum: [gregorian, jalali]}
    calendar:
      description: Whether a model's 360-day or 365-day years become real ones, or are kept.
      enum: [standard, model]
    added_days:
      description: What the days that the model's calendar lacks hold.
      enum: [filled, missing]
    paired_with:
      description: For temperature in SWAT's format, the study of the other daily extreme.
      type: string

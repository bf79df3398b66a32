data:
  description: Where the shipped studies, and studies that extend them, get their inputs.
  enum: [sample, public, examples]
studies:
  description: The studies to run, by name. Without this key, the five papers run.
  type: object
  minProperties: 1
  additionalProperties: {type: object}

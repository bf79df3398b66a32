ranking:
  description: How the methods are put in order.
  type: object
  additionalProperties: false
  properties:
    metric:
      description: >-
        The held-out score that orders them. By default monthly_cramer for a projection or a
        reanalysis, rpss for a seasonal hindcast and crps for an ensemble.
      $ref: "#/$defs/score"

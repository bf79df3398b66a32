# The methods of a study that names none, by its kind and variable. docs/methods/defaults.md gives
# the scores on which they were chosen. For a projection or a reanalysis the first is the default,
# which stands unless another is clearly better.
projection:
  rain:
    anchored: {}
    linear_scaling: {group: 61, group_step: 15}
    qdm: {group: 91, group_step: 15}
    qdm_narrow: {method: qdm, group: 31, group_step: 10}
  temperature:
    anchored: {}
    eqm: {group: 31, group_step: 10}
    qdm: {group: 31, group_step: 10}
    cdft: {group: 61, group_step: 15}
  other:
    anchored: {}
    qdm: {group: 31, group_step: 10}
    eqm: {group: 31, group_step: 10}
reanalysis:
  rain:
    anchored: {}
    linear_scaling: {group: 61, group_step: 15}
    eqm: {group: 91, group_step: 15}
    qdm: {group: 91, group_step: 15}
    qdm_narrow: {method: qdm, group: 31, group_step: 10}
  temperature:
    anchored: {}
    linear_scaling: {group: 31, group_step: 10}
    eqm: {group: 31, group_step: 10}
    qdm: {group: 31, group_step: 10}
  other:
    anchored: {}
    qdm: {group: 31, group_step: 10}
    linear_scaling: {group: 31, group_step: 10}
seasonal:
  rain:
    linear_scaling: {members: pooled}
    eqm: {members: pooled}
    eqm_wide: {method: eqm, members: pooled, group: 91, group_step: 15}
  temperature:
    linear_scaling: {members: pooled}
    eqm: {members: pooled}
  other:
    linear_scaling: {members: pooled}
    eqm: {members: pooled}
ensemble:
  rain:
    linear_scaling: {members: pooled}
    eqm: {members: pooled}
    emos: {window: all, seasonal: true, damped: true}
  temperature:
    linear_scaling: {members: pooled}
    emos: {window: all, seasonal: true, recent_errors: true}
    emos_recent: {method: emos, window: 30}
  other:
    linear_scaling: {members: pooled}
    eqm: {members: pooled}

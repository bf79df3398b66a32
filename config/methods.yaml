# The methods of a study that names none, by its kind and variable. docs/methods/defaults.md gives
# the scores on which they were chosen.
projection:
  rain:
    linear_scaling: {group: 61, group_step: 15}
    qdm: {group: 91, group_step: 15}
    qdm_narrow: {method: qdm, group: 31, group_step: 10}
  temperature:
    eqm: {group: 31, group_step: 10}
    qdm: {group: 31, group_step: 10}
    cdft: {group: 61, group_step: 15}
  other:
    qdm: {group: 31, group_step: 10}
    eqm: {group: 31, group_step: 10}
reanalysis:
  rain:
    linear_scaling: {group: 61, group_step: 15}
    eqm: {group: 91, group_step: 15}
    qdm: {group: 91, group_step: 15}
    qdm_narrow: {method: qdm, group: 31, group_step: 10}
  temperature:
    linear_scaling: {group: 31, group_step: 10}
    eqm: {group: 31, group_step: 10}
    qdm: {group: 31, group_step: 10}
  other:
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

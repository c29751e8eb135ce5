format: 1
name: A derivative that is easier than the measure
description: >-
  Simple failure biasing has bounded relative error here for the derivative by t3's rate, but not for the
  measure itself. The system fails with t4, or with all of t1, t2 and t3. If t1 is the first to fail, it takes
  t2 and one t3 with it.
source: >-
  Nakayama, on when simple failure biasing has bounded relative error, example 3, with ε = 0.001
time_unit: h
defaults: {repair_rate: 1.0}
repair: {crews: 1, discipline: shared}
components:
  # The paper's t1 propagates only from the state with everything up. So it is two groups here, of which
  # just one can fail in any state, and it works while both do.
  - id: t1 first
    failure_rate: 0.001
    rate_factors: [{while_down: {at_least: 5, of: [t1 later, t2, t3, t4]}, factor: 0}]
    propagates: [{to: t2, probability: 1}, {to: t3, probability: 1}]
  - id: t1 later
    failure_rate: 0.001
    standby_for: {at_least: 4, of: [t2, t3, t4]}
    rate_factors: [{while_down: t1 first, factor: 0}]
  - {id: t2, failure_rate: 0.001}
  - {id: t3, count: 2, failure_rate: 1.0e-06, order: 2}
  - {id: t4, failure_rate: 1.0e-12, order: 4}
up_when: {all: [{any: [{all: [t1 first, t1 later]}, t2, t3]}, t4]}
references:
  - {measure: gamma, value: 5.006685081e-07, uncertainty: 1e-07}

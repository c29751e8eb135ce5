format: 1
name: A rare single point of failure
description: >-
  Two duplicated components, and a single one that fails a thousand times less often but causes a fifth of
  the outages. Simple failure biasing hardly ever tries it, so its error grows as failures get rarer.
source: >-
  Nakayama, on when simple failure biasing has bounded relative error, example 1
time_unit: h
defaults: {repair_rate: 1.0}
repair: {crews: 1, discipline: shared}
components:
  - {id: t1, count: 2, failure_rate: 0.001}
  - {id: t2, count: 2, failure_rate: 0.001}
  - {id: t3, count: 1, failure_rate: 1.0e-06, order: 2}
up_when: {all: [t1, t2, t3]}
references:
  - {measure: gamma, value: 0.001253671591, uncertainty: 1e-07}

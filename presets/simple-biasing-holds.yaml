format: 1
name: A negligible single point of failure
description: >-
  Two duplicated components, and a single one that fails a million times less often. It adds next to nothing
  to the outages, so simple failure biasing loses nothing by passing it over.
source: >-
  Nakayama, on when simple failure biasing has bounded relative error, example 2
time_unit: h
defaults: {repair_rate: 1.0}
repair: {crews: 1, discipline: shared}
components:
  - {id: t1, count: 2, failure_rate: 0.001}
  - {id: t2, count: 2, failure_rate: 0.001}
  - {id: t3, count: 1, failure_rate: 1.0e-09, order: 3}
up_when: {all: [t1, t2, t3]}
references:
  - {measure: gamma, value: 0.001003235776, uncertainty: 1e-07}

format: 1
name: Three types of 12, ε = 0.001
description: >-
  Three types of component with 12 units each, and a crew for every unit. The system needs two working units
  of every type. An outage takes eleven failures of one type in a row. Failure biasing misses that path, and
  reports a value that is far too small.
source: >-
  L'Ecuyer and Tuffin (2009), example 4
time_unit: h
defaults: {count: 12, need: 2, repair_rate: 1.0}
repair: {crews: unlimited}
components:
  - {id: t1, failure_rate: 0.001}
  - {id: t2, failure_rate: 0.0015}
  - {id: t3, failure_rate: 2.0e-06}
up_when: {all: [t1, t2, t3]}
references:
  - {measure: unavailability, value: 1.03145348e-30, uncertainty: 1e-07}
  - {measure: gamma, value: 3.892428696e-28, uncertainty: 1e-07}

format: 1
name: Three types of 3, ε = 0.001
description: >-
  Three types of component with 3 units each, and a crew for every unit. The system needs two working units
  of every type. Two failures of one type are enough, so every scheme copes.
source: >-
  L'Ecuyer and Tuffin (2009), example 4
time_unit: h
defaults: {count: 3, need: 2, repair_rate: 1.0}
repair: {crews: unlimited}
components:
  - {id: t1, failure_rate: 0.001}
  - {id: t2, failure_rate: 0.0015}
  - {id: t3, failure_rate: 2.0e-06}
up_when: {all: [t1, t2, t3]}
references:
  - {measure: gamma, value: 0.002599891905, uncertainty: 1e-07}

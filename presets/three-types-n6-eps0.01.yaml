format: 1
name: Three types of 6, ε = 0.01
description: >-
  Three types of component with 6 units each, and a crew for every unit. The system needs two working units
  of every type. An outage takes five failures of one type, which plain simulation hardly ever sees.
source: >-
  L'Ecuyer and Tuffin (2009), example 4
time_unit: h
defaults: {count: 6, need: 2, repair_rate: 1.0}
repair: {crews: unlimited}
components:
  - {id: t1, failure_rate: 0.01}
  - {id: t2, failure_rate: 0.015}
  - {id: t3, failure_rate: 0.0002}
up_when: {all: [t1, t2, t3]}
references:
  - {measure: gamma, value: 1.805327074e-07, uncertainty: 1e-07}

format: 1
name: Three types of 6, ε = 0.001
description: >-
  Three types of component with 6 units each, and a crew for every unit. The system needs two working units
  of every type. An outage takes five failures of one type, and comes in about one cycle in sixty billion.
source: >-
  L'Ecuyer and Tuffin (2009), example 4
time_unit: h
defaults: {count: 6, need: 2, repair_rate: 1.0}
repair: {crews: unlimited}
components:
  - {id: t1, failure_rate: 0.001}
  - {id: t2, failure_rate: 0.0015}
  - {id: t3, failure_rate: 2.0e-06}
up_when: {all: [t1, t2, t3]}
references:
  - {measure: gamma, value: 1.727083419e-11, uncertainty: 1e-07}
  - {measure: unavailability, value: 5.113099008e-14, uncertainty: 1e-07}

format: 1
name: Three types of 12, ε = 0.1
description: >-
  Three types of component with 12 units each, and a crew for every unit. The system needs two working units
  of every type. Failures are frequent and several units are usually down, so there is no one likely way to
  an outage.
source: >-
  L'Ecuyer and Tuffin (2009), example 4
time_unit: h
defaults: {count: 12, need: 2, repair_rate: 1.0}
repair: {crews: unlimited}
components:
  - {id: t1, failure_rate: 0.1}
  - {id: t2, failure_rate: 0.15}
  - {id: t3, failure_rate: 0.02}
up_when: {all: [t1, t2, t3]}
references:
  - {measure: unavailability, value: 2.00284631e-09, uncertainty: 1e-07}
  - {measure: gamma, value: 1.386724702e-07, uncertainty: 1e-07}
  - {measure: mttf, value: 47397235.1, uncertainty: 1e-07}

format: 1
name: 80 units, down at 7 failed
description: >-
  Twenty types of four units each; half of the types fail a thousand times more often than the rest. Any
  seven failed units bring the system down, so there are far too many cuts to list.
source: >-
  L'Ecuyer and Tuffin (2009), example 6
time_unit: h
defaults: {count: 4, repair_rate: 1.0}
repair: {crews: unlimited}
components:
  - {id: t0, failure_rate: 0.001}
  - {id: t1, failure_rate: 0.0011}
  - {id: t2, failure_rate: 0.0012}
  - {id: t3, failure_rate: 0.0013}
  - {id: t4, failure_rate: 0.0014}
  - {id: t5, failure_rate: 0.0015}
  - {id: t6, failure_rate: 0.0016}
  - {id: t7, failure_rate: 0.0017}
  - {id: t8, failure_rate: 0.0018}
  - {id: t9, failure_rate: 0.0019}
  - {id: t10, failure_rate: 1.0e-06}
  - {id: t11, failure_rate: 1.1e-06}
  - {id: t12, failure_rate: 1.2e-06}
  - {id: t13, failure_rate: 1.3e-06}
  - {id: t14, failure_rate: 1.4e-06}
  - {id: t15, failure_rate: 1.5e-06}
  - {id: t16, failure_rate: 1.6e-06}
  - {id: t17, failure_rate: 1.7e-06}
  - {id: t18, failure_rate: 1.8e-06}
  - {id: t19, failure_rate: 1.9e-06}
up_when: {at_least: 74, of: [t0, t1, t2, t3, t4, t5, t6, t7, t8, t9, t10, t11, t12, t13, t14, t15, t16, t17, t18, t19]}
references:
  - {measure: gamma, value: 2.965756958e-11, uncertainty: 1e-07}

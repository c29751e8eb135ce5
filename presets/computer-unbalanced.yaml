format: 1
name: Computing system, unbalanced
description: >-
  The computing system with four processors in each set that fail often, and controllers and disks that
  seldom do. The frequent failures are not the dangerous ones, which misleads a scheme that follows the
  rates.
source: >-
  Goyal, Shahabuddin, Heidelberger, Nicola and Glynn (1989)
time_unit: h
defaults: {modes: [{probability: 0.5, repair_rate: 1.0}, {probability: 0.5, repair_rate: 0.5}]}
repair: {crews: 1, discipline: shared}
components:
  - {id: procA, count: 4, failure_rate: 0.001, propagates: [{to: procB, probability: 0.01}]}
  - {id: procB, count: 4, failure_rate: 0.001, propagates: [{to: procA, probability: 0.01}]}
  - {id: ctrl1, count: 2, failure_rate: 5.0e-05}
  - {id: ctrl2, count: 2, failure_rate: 5.0e-05}
  - {id: disks1, count: 4, need: 3, failure_rate: 1.6666666666666667e-05}
  - {id: disks2, count: 4, need: 3, failure_rate: 1.6666666666666667e-05}
  - {id: disks3, count: 4, need: 3, failure_rate: 1.6666666666666667e-05}
  - {id: disks4, count: 4, need: 3, failure_rate: 1.6666666666666667e-05}
  - {id: disks5, count: 4, need: 3, failure_rate: 1.6666666666666667e-05}
  - {id: disks6, count: 4, need: 3, failure_rate: 1.6666666666666667e-05}
up_when: {all: [procA, procB, ctrl1, ctrl2, disks1, disks2, disks3, disks4, disks5, disks6]}
references:
  - {measure: unavailability, value: 6.95588911e-08, uncertainty: 2e-05}
  - {measure: mttf, value: 21850976.55, uncertainty: 2e-05}

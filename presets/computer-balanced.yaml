format: 1
name: Computing system, balanced
description: >-
  Two sets of processors, two of controllers and six disk clusters, kept by one repairman. Everything fails
  at a similar rate, and a failing processor now and then takes one of the other set with it.
source: >-
  Goyal, Shahabuddin, Heidelberger, Nicola and Glynn (1989)
time_unit: h
defaults: {modes: [{probability: 0.5, repair_rate: 1.0}, {probability: 0.5, repair_rate: 0.5}]}
repair: {crews: 1, discipline: shared}
components:
  - {id: procA, count: 2, failure_rate: 0.0005, propagates: [{to: procB, probability: 0.01}]}
  - {id: procB, count: 2, failure_rate: 0.0005, propagates: [{to: procA, probability: 0.01}]}
  - {id: ctrl1, count: 2, failure_rate: 0.0005}
  - {id: ctrl2, count: 2, failure_rate: 0.0005}
  - {id: disks1, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks2, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks3, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks4, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks5, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks6, count: 4, need: 3, failure_rate: 0.00016666666666666666}
up_when: {all: [procA, procB, ctrl1, ctrl2, disks1, disks2, disks3, disks4, disks5, disks6]}
references:
  - {measure: unavailability, value: 9.313114178e-06, uncertainty: 2e-05}
  - {measure: mttf, value: 163625.1404, uncertainty: 2e-05}

format: 1
name: Database system
description: >-
  Two pairs of processors, two pairs of controllers and six disk clusters that each survive one lost disk.
  Every failed unit is repaired at once, so an outage takes two failures within about an hour.
source: >-
  L'Ecuyer and Tuffin (2009), example 5
time_unit: h
defaults: {repair_rate: 1.0}
repair: {crews: unlimited}
components:
  - {id: procA, count: 2, failure_rate: 5.0e-05}
  - {id: procB, count: 2, failure_rate: 5.0e-05}
  - {id: ctrl1, count: 2, failure_rate: 2.0e-05}
  - {id: ctrl2, count: 2, failure_rate: 2.0e-05}
  - {id: disks1, count: 4, need: 3, failure_rate: 2.0e-05}
  - {id: disks2, count: 4, need: 3, failure_rate: 2.0e-05}
  - {id: disks3, count: 4, need: 3, failure_rate: 2.0e-05}
  - {id: disks4, count: 4, need: 3, failure_rate: 2.0e-05}
  - {id: disks5, count: 4, need: 3, failure_rate: 2.0e-05}
  - {id: disks6, count: 4, need: 3, failure_rate: 2.0e-05}
up_when: {all: [procA, procB, ctrl1, ctrl2, disks1, disks2, disks3, disks4, disks5, disks6]}
references:
  - {measure: gamma, value: 5.319089456e-05, uncertainty: 1e-07}

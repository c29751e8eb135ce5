format: 1
name: Computing system, sensitivity study
description: >-
  The balanced computing system with one set of processors twice as likely to fail and one disk cluster half
  as likely, made for asking which rate matters most.
source: >-
  Nakayama, on the likelihood-ratio derivatives of highly reliable Markovian systems
time_unit: h
defaults: {modes: [{probability: 0.5, repair_rate: 1.0}, {probability: 0.5, repair_rate: 0.5}]}
repair: {crews: 1, discipline: shared}
components:
  - {id: procA, count: 2, failure_rate: 0.001, propagates: [{to: procB, probability: 0.01}]}
  - {id: procB, count: 2, failure_rate: 0.0005, propagates: [{to: procA, probability: 0.01}]}
  - {id: ctrl1, count: 2, failure_rate: 0.0005}
  - {id: ctrl2, count: 2, failure_rate: 0.0005}
  - {id: disks1, count: 4, need: 3, failure_rate: 8.333333333333333e-05}
  - {id: disks2, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks3, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks4, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks5, count: 4, need: 3, failure_rate: 0.00016666666666666666}
  - {id: disks6, count: 4, need: 3, failure_rate: 0.00016666666666666666}
up_when: {all: [procA, procB, ctrl1, ctrl2, disks1, disks2, disks3, disks4, disks5, disks6]}

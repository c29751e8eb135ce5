format: 1
name: Pumping plant
description: >-
  Three pumps, one on standby, feed a tank through a manifold and a main, with a bypass beside them. The
  plant needs power and a flow of 50. One crew repairs in order of failure, and a power fault can take a
  pump with it.
source: >-
  Made for Raresight, to show flow, standby, repair modes and propagation in one model
time_unit: h
directed: true
repair: {crews: 1, discipline: fcfs}
nodes:
  - {id: well, x: 0, y: 0}
  - {id: manifold, x: 2, y: 1.4, failure_rate: 2.0e-06, repair_rate: 0.05}
  - {id: tank, x: 4, y: 0}
links:
  - {id: pumps, from: well, to: manifold, count: 3, active: 2, standby_factor: 0.1, capacity: 50, failure_rate: 0.002, repair_rate: 0.1}
  - {id: main, from: manifold, to: tank, capacity: 100, failure_rate: 0.0004, repair_rate: 0.04}
  - {id: bypass, from: well, to: tank, capacity: 50, failure_rate: 0.001, repair_rate: 0.2}
components:
  - {id: power, count: 2, failure_rate: 0.0005, modes: [{probability: 0.8, repair_rate: 1.0}, {probability: 0.2, repair_rate: 0.05}], propagates: [{to: pumps, probability: 0.05}]}
up_when:
  all:
    - power
    - {flow: {from: well, to: tank, at_least: 50}}
references:
  - {measure: unavailability, value: 0.0003117887677, uncertainty: 1e-07}
  - {measure: mttf, value: 67327.94986, uncertainty: 1e-07}

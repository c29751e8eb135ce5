format: 1
name: A derivative that is harder than the measure
description: >-
  Simple failure biasing has bounded relative error here for the measure, but not for the derivative by t3's
  rate. The system fails once all eleven units have. The last unit of a type takes all the others with it, if
  none of them has failed yet.
source: >-
  Nakayama, on when simple failure biasing has bounded relative error, example 5, with ε = 0.001
time_unit: h
defaults: {repair_rate: 1.0}
repair:
  crews: 1
  discipline: shared
  pools: [{id: triggers, crews: unlimited}]
components:
  # A type's last unit propagates only while the other types are whole. In that one state a trigger fails in
  # its place, and the type's own rate is cut to a millionth: a factor of 0 could not be undone in the others.
  # A trigger is back long before its state can recur, and takes no time from the crew.
  - id: t1
    count: 4
    failure_rate: 0.001
    rate_factors:
      - {while_down: {at_least: 2, of: [t1]}, factor: 1.0e-06}
      - {while_down: {any: [{at_least: 2, of: [t1]}, {at_least: 7, of: [t2, t3]}]}, factor: 1.0e+06}
  - id: last t1
    failure_rate: 0.001
    mttr: 0.01
    pool: triggers
    standby_for: {at_least: 2, of: [t1]}
    rate_factors: [{while_down: {all: [t1, {at_least: 7, of: [t2, t3]}]}, factor: 0}]
    propagates:
      - {to: t1, probability: 1}
      - {to: t2, probability: 1}
      - {to: t2, probability: 1}
      - {to: t2, probability: 1}
      - {to: t2, probability: 1}
      - {to: t3, probability: 1}
      - {to: t3, probability: 1}
      - {to: t3, probability: 1}
  - id: t2
    count: 4
    failure_rate: 0.001
    rate_factors:
      - {while_down: {at_least: 2, of: [t2]}, factor: 1.0e-06}
      - {while_down: {any: [{at_least: 2, of: [t2]}, {at_least: 7, of: [t1, t3]}]}, factor: 1.0e+06}
  - id: last t2
    failure_rate: 0.001
    mttr: 0.01
    pool: triggers
    standby_for: {at_least: 2, of: [t2]}
    rate_factors: [{while_down: {all: [t2, {at_least: 7, of: [t1, t3]}]}, factor: 0}]
    propagates:
      - {to: t2, probability: 1}
      - {to: t1, probability: 1}
      - {to: t1, probability: 1}
      - {to: t1, probability: 1}
      - {to: t1, probability: 1}
      - {to: t3, probability: 1}
      - {to: t3, probability: 1}
      - {to: t3, probability: 1}
  - id: t3
    count: 3
    failure_rate: 1.0e-06
    order: 2
    rate_factors:
      - {while_down: {at_least: 2, of: [t3]}, factor: 1.0e-06}
      - {while_down: {any: [{at_least: 2, of: [t3]}, {at_least: 8, of: [t1, t2]}]}, factor: 1.0e+06}
  - id: last t3
    failure_rate: 1.0e-06
    order: 2
    mttr: 0.01
    pool: triggers
    standby_for: {at_least: 2, of: [t3]}
    rate_factors: [{while_down: {all: [t3, {at_least: 8, of: [t1, t2]}]}, factor: 0}]
    propagates:
      - {to: t3, probability: 1}
      - {to: t1, probability: 1}
      - {to: t1, probability: 1}
      - {to: t1, probability: 1}
      - {to: t1, probability: 1}
      - {to: t2, probability: 1}
      - {to: t2, probability: 1}
      - {to: t2, probability: 1}
      - {to: t2, probability: 1}
up_when: {any: [t1, t2, t3]}
references:
  - {measure: gamma, value: 5.991780155e-09, uncertainty: 1e-07}

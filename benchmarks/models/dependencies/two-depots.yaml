format: 1
name: two-depots
components:
- {id: north, count: 3, failure_rate: 0.0001, repair_rate: 0.125, pool: N}
- {id: south, count: 3, failure_rate: 0.0003, repair_rate: 0.0625, pool: S}
repair:
  pools:
  - {id: N, crews: 1}
  - {id: S, crews: 2}
up_when:
  at_least: 2
  of: [north, south]
references:
- {measure: unavailability, value: 8.357257908e-13, uncertainty: 1.0e-06}
- {measure: mttf, value: 4796333691000.0, uncertainty: 1.0e-06}

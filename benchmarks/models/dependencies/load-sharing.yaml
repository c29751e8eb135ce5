format: 1
name: load-sharing
components:
- id: fans
  count: 3
  failure_rate: 0.0001
  repair_rate: 0.125
  rate_factors:
  - while_down:
      at_least: 3
      of: [fans]
    factor: 2
  - while_down:
      at_least: 2
      of: [fans]
    factor: 5
repair: {crews: 1}
up_when: fans
references:
- {measure: unavailability, value: 6.129242369e-08, uncertainty: 1.0e-06}
- {measure: mttf, value: 131569333.3, uncertainty: 1.0e-06}

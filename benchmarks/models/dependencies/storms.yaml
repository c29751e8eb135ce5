format: 1
name: storms
components:
- id: lines
  count: 3
  failure_rate: 0.0001
  repair_rate: 0.125
  rate_factors:
  - {while_down: calm, factor: 200}
- {id: calm, mttf: 2000, mttr: 5, pool: sky}
repair:
  crews: 1
  pools:
  - {id: sky, crews: unlimited}
up_when: lines
references:
- {measure: unavailability, value: 6.94609674e-06, uncertainty: 1.0e-06}
- {measure: mttf, value: 1180097.919, uncertainty: 1.0e-06}

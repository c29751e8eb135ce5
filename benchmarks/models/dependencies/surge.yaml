format: 1
name: surge
components:
- {id: drives, count: 6, need: 2, failure_rate: 0.0001, repair_rate: 0.125}
repair: {crews: 2}
up_when: drives
common_causes:
- id: surge
  failure_rate: 1.0e-06
  strikes: [drives]
  probability: 0.1
references:
- {measure: unavailability, value: 2.364282817e-10, uncertainty: 1.0e-06}
- {measure: mttf, value: 17243407930.0, uncertainty: 1.0e-06}

format: 1
name: beta-factor
components:
- {id: pumps, count: 3, failure_rate: 0.0001, repair_rate: 0.125, beta: 0.002}
repair: {crews: 1}
up_when: pumps
references:
- {measure: unavailability, value: 1.604323181e-06, uncertainty: 1.0e-06}
- {measure: mttf, value: 4990506.021, uncertainty: 1.0e-06}

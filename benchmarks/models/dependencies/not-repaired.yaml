format: 1
name: not-repaired
components:
- {id: sealed, count: 3, failure_rate: 5.0e-06, repairable: false}
- {id: serviced, count: 2, failure_rate: 0.0001, repair_rate: 0.125}
up_when:
  any: [sealed, serviced]
references:
- {measure: mttf, value: 6631654.676, uncertainty: 1.0e-06}

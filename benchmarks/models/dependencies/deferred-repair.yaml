format: 1
name: deferred-repair
components:
- {id: nodes, count: 10, need: 5, failure_rate: 0.0001, repair_rate: 0.125}
repair: {crews: 1, start_at: 2}
up_when: nodes
references:
- {measure: unavailability, value: 2.614889032e-12, uncertainty: 1.0e-06}
- {measure: mttf, value: 3081553002000.0, uncertainty: 1.0e-06}

format: 1
name: stops-when-down
fails_while_down: false
components:
- {id: belts, count: 6, need: 5, failure_rate: 0.003, repair_rate: 0.125}
repair: {crews: 1}
up_when: belts
references:
- {measure: unavailability, value: 0.01488013227, uncertainty: 1.0e-06}
- {measure: mttf, value: 585.1851852, uncertainty: 1.0e-06}

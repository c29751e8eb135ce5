format: 1
name: shared-duct
links:
- {id: east, from: A, to: B, failure_rate: 0.0001, repair_rate: 0.125, depends_on: duct}
- {id: west, from: A, to: B, failure_rate: 0.0001, repair_rate: 0.125, depends_on: duct}
- {id: radio, from: A, to: B, failure_rate: 0.0001, repair_rate: 0.125}
components:
- {id: duct, failure_rate: 2.0e-06, repair_rate: 0.03125}
repair: {crews: 1, discipline: shared}
up_when:
  connected: [A, B]
references:
- {measure: unavailability, value: 1.057034144e-07, uncertainty: 1.0e-06}
- {measure: mttf, value: 119501314.3, uncertainty: 1.0e-06}

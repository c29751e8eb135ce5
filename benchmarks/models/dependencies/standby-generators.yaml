format: 1
name: standby-generators
components:
- {id: utility, failure_rate: 0.0002, mttr: 4}
- {id: generators, count: 2, active: 1, standby_for: utility, standby_factor: 0.01, start_failure: 0.02, failure_rate: 0.002,
  mttr: 24}
up_when:
  any: [utility, generators]
references:
- {measure: unavailability, value: 4.634989174e-07, uncertainty: 1.0e-06}
- {measure: mttf, value: 6496052.02, uncertainty: 1.0e-06}

format: 1
name: repair-together
components:
- {id: disks, count: 6, need: 3, failure_rate: 0.0001, repair_rate: 0.125, repair_together: true}
repair: {crews: 1}
up_when: disks
references:
- {measure: unavailability, value: 1.453518381e-10, uncertainty: 1.0e-06}
- {measure: mttf, value: 55038863670.0, uncertainty: 1.0e-06}

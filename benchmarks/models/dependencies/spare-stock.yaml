format: 1
name: spare-stock
components:
- {id: cards, count: 6, need: 4, failure_rate: 0.0001, repair_rate: 0.125, stock: shelf}
up_when: cards
stocks:
- {id: shelf, size: 1, lead_time: 720}
references:
- {measure: unavailability, value: 0.0005689863696, uncertainty: 1.0e-06}
- {measure: mttf, value: 372327.4537, uncertainty: 1.0e-06}

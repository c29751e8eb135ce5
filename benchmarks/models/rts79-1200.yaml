format: 1
name: rts79-1200
directed: true
links:
- {id: U12, from: plant, to: load, count: 5, capacity: 12, mttf: 2940, mttr: 60}
- {id: U20, from: plant, to: load, count: 4, capacity: 20, mttf: 450, mttr: 50}
- {id: U50, from: plant, to: load, count: 6, capacity: 50, mttf: 1980, mttr: 20}
- {id: U76, from: plant, to: load, count: 4, capacity: 76, mttf: 1960, mttr: 40}
- {id: U100, from: plant, to: load, count: 3, capacity: 100, mttf: 1200, mttr: 50}
- {id: U155, from: plant, to: load, count: 4, capacity: 155, mttf: 960, mttr: 40}
- {id: U197, from: plant, to: load, count: 3, capacity: 197, mttf: 950, mttr: 50}
- {id: U350, from: plant, to: load, count: 1, capacity: 350, mttf: 1150, mttr: 100}
- {id: U400, from: plant, to: load, count: 2, capacity: 400, mttf: 1100, mttr: 150}
up_when:
  flow: {from: plant, to: load, at_least: 1200}
references:
- {measure: unavailability, value: 8.026231017e-11, uncertainty: 1.0e-06}

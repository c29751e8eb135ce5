format: 1
name: rts79-priority
directed: true
links:
- {id: U400, from: plant, to: load, count: 2, capacity: 400, mttf: 1100, mttr: 150, priority: 400}
- {id: U350, from: plant, to: load, count: 1, capacity: 350, mttf: 1150, mttr: 100, priority: 350}
- {id: U197, from: plant, to: load, count: 3, capacity: 197, mttf: 950, mttr: 50, priority: 197}
- {id: U155, from: plant, to: load, count: 4, capacity: 155, mttf: 960, mttr: 40, priority: 155}
- {id: U100, from: plant, to: load, count: 3, capacity: 100, mttf: 1200, mttr: 50, priority: 100}
- {id: U76, from: plant, to: load, count: 4, capacity: 76, mttf: 1960, mttr: 40, priority: 76}
- {id: U50, from: plant, to: load, count: 6, capacity: 50, mttf: 1980, mttr: 20, priority: 50}
- {id: U20, from: plant, to: load, count: 4, capacity: 20, mttf: 450, mttr: 50, priority: 20}
- {id: U12, from: plant, to: load, count: 5, capacity: 12, mttf: 2940, mttr: 60, priority: 12}
up_when:
  flow: {from: plant, to: load, at_least: 1800}
repair: {crews: 3, discipline: priority}
references:
- {measure: unavailability, value: 0.0001390938804, uncertainty: 1.0e-06}
- {measure: mttf, value: 330517.9384, uncertainty: 1.0e-06}

format: 1
name: Pipeline with tested parts
description: >-
  Pumps, pipes and valves must deliver 60 units of flow, and their chances to be down come from tests. No
  valve failed in its 150 tests, which is no proof that none will. See the flow and the input errors on the
  Snapshot page.
source: >-
  A flow network with types of component, as in sections 1 and 6 of Fishman (1987). That report has no
  numerical example, so the numbers are illustrative. The value comes from all the states
directed: true
nodes:
  - {id: well, x: 0, y: 0}
  - {id: header, x: 2, y: 0}
  - {id: north, x: 4, y: 1.4}
  - {id: south, x: 4, y: -1.4}
  - {id: gate, x: 6, y: 0}
  - {id: town, x: 8, y: 0}
defaults: {type: pipe, down_probability: 0.004}
links:
  - {id: pumps, from: well, to: header, count: 4, capacity: 30, type: pump, down_probability: 0.04}
  - {id: north-in, from: header, to: north, capacity: 70}
  - {id: south-in, from: header, to: south, capacity: 60}
  - {id: crossing, from: north, to: south, capacity: 20}
  - {id: north-out, from: north, to: gate, capacity: 60}
  - {id: south-out, from: south, to: gate, capacity: 80}
  - {id: valves, from: gate, to: town, count: 3, capacity: 40, type: valve, down_probability: 0.003}
types:
  - {id: pump, tested: 400, failed: 16}
  - {id: pipe, tested: 2000, failed: 8}
  - {id: valve, tested: 150, failed: 0}
up_when: {flow: {from: well, to: town, at_least: 60}}
references:
  - {measure: static-unreliability, value: 0.0003389860186, uncertainty: 1e-09}

format: 1
name: 21-link network, units repaired at random
description: >-
  Ten nodes joined by 21 links of two units each; the system is up while node 1 reaches node 10. Four crews
  share the repairs, and a free crew picks any waiting unit at random. That favours links with both units
  down, and cuts the downtime of the 21-link network by a fifth.
source: >-
  Rates and crews from Alexopoulos and Shultes (1998); network from Daly and Alexopoulos (2006)
time_unit: h
defaults: {count: 2, failure_rate: 0.03, repair_rate: 0.4}
repair: {crews: 4, discipline: random-unit}
nodes:
  - {id: '1', x: 0, y: 0}
  - {id: '2', x: 1.3, y: 1.6}
  - {id: '3', x: 1.7, y: 0}
  - {id: '4', x: 1.3, y: -1.6}
  - {id: '5', x: 4.3, y: 1.6}
  - {id: '6', x: 2.8, y: 0.8}
  - {id: '7', x: 3.9, y: 0}
  - {id: '8', x: 2.8, y: -0.8}
  - {id: '9', x: 4.3, y: -1.6}
  - {id: '10', x: 5.6, y: 0}
links:
  - {id: 1-2, from: '1', to: '2'}
  - {id: 1-3, from: '1', to: '3'}
  - {id: 1-4, from: '1', to: '4'}
  - {id: 2-3, from: '2', to: '3'}
  - {id: 2-5, from: '2', to: '5'}
  - {id: 2-6, from: '2', to: '6'}
  - {id: 3-4, from: '3', to: '4'}
  - {id: 3-6, from: '3', to: '6'}
  - {id: 3-7, from: '3', to: '7'}
  - {id: 3-8, from: '3', to: '8'}
  - {id: 4-8, from: '4', to: '8'}
  - {id: 4-9, from: '4', to: '9'}
  - {id: 5-6, from: '5', to: '6'}
  - {id: 5-7, from: '5', to: '7'}
  - {id: 5-10, from: '5', to: '10'}
  - {id: 6-7, from: '6', to: '7'}
  - {id: 7-8, from: '7', to: '8'}
  - {id: 7-9, from: '7', to: '9'}
  - {id: 7-10, from: '7', to: '10'}
  - {id: 8-9, from: '8', to: '9'}
  - {id: 9-10, from: '9', to: '10'}
up_when: {connected: ['1', '10']}
references:
  - {measure: unavailability, value: 1.27043625e-05, uncertainty: 1e-07}

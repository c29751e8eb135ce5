format: 1
name: Textbook bridge
description: >-
  Five links between a source and a target: the smallest network that is neither series nor parallel. Each
  link has its own crew and is up 90% of the time, so the availability is the textbook 2p² + 2p³ − 5p⁴ + 2p⁵
  = 0.97848.
source: >-
  A classic of reliability textbooks. The values come from that formula and from the chain of 32 states
time_unit: h
defaults: {mttf: 90, mttr: 10}
repair: {crews: unlimited}
nodes:
  - {id: s, x: 0, y: 0}
  - {id: a, x: 2, y: 1.2}
  - {id: b, x: 2, y: -1.2}
  - {id: t, x: 4, y: 0}
links:
  - {id: s-a, from: s, to: a}
  - {id: s-b, from: s, to: b}
  - {id: a-b, from: a, to: b}
  - {id: a-t, from: a, to: t}
  - {id: b-t, from: b, to: t}
up_when: {connected: [s, t]}
references:
  - {measure: unavailability, value: 0.02152, uncertainty: 1e-09}
  - {measure: mttf, value: 249.8710679, uncertainty: 1e-09}
  - {measure: gamma, value: 0.1132906487, uncertainty: 1e-09}
  - {measure: failure-frequency, value: 0.00441, uncertainty: 1e-09}

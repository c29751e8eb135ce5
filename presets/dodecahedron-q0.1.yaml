format: 1
name: Dodecahedron, q = 0.1
description: >-
  Thirty links between two opposite corners of a dodecahedron, with one link in ten down and no repair
  model. All four schemes get an answer, at very different speeds.
source: >-
  The graph of the regular solid, a usual benchmark of static network reliability. The value comes from two
  frontier solvers that agree
defaults: {down_probability: 0.1}
nodes:
  - {id: 1, x: 0, y: 4}
  - {id: 2, x: 3.8, y: 1.24}
  - {id: 3, x: 2.35, y: -3.24}
  - {id: 4, x: -2.35, y: -3.24}
  - {id: 5, x: -1.59, y: -2.18}
  - {id: 6, x: 0, y: -2.15}
  - {id: 7, x: 1.59, y: -2.18}
  - {id: 8, x: 2.04, y: -0.66}
  - {id: 9, x: 2.57, y: 0.83}
  - {id: 10, x: 1.26, y: 1.74}
  - {id: 11, x: 0, y: 2.7}
  - {id: 12, x: -1.26, y: 1.74}
  - {id: 13, x: -0.65, y: 0.89}
  - {id: 14, x: 0.65, y: 0.89}
  - {id: 15, x: 1.05, y: -0.34}
  - {id: 16, x: 0, y: -1.1}
  - {id: 17, x: -1.05, y: -0.34}
  - {id: 18, x: -2.04, y: -0.66}
  - {id: 19, x: -2.57, y: 0.83}
  - {id: 20, x: -3.8, y: 1.24}
links:
  - {from: 1, to: 2}
  - {from: 1, to: 20}
  - {from: 1, to: 11}
  - {from: 2, to: 3}
  - {from: 2, to: 9}
  - {from: 3, to: 4}
  - {from: 3, to: 7}
  - {from: 4, to: 5}
  - {from: 4, to: 20}
  - {from: 5, to: 6}
  - {from: 5, to: 18}
  - {from: 6, to: 7}
  - {from: 6, to: 16}
  - {from: 7, to: 8}
  - {from: 8, to: 9}
  - {from: 8, to: 15}
  - {from: 9, to: 10}
  - {from: 10, to: 11}
  - {from: 10, to: 14}
  - {from: 11, to: 12}
  - {from: 12, to: 13}
  - {from: 12, to: 19}
  - {from: 13, to: 14}
  - {from: 13, to: 17}
  - {from: 14, to: 15}
  - {from: 15, to: 16}
  - {from: 16, to: 17}
  - {from: 17, to: 18}
  - {from: 18, to: 19}
  - {from: 19, to: 20}
up_when: {connected: [1, 16]}
references:
  - {measure: static-unreliability, value: 0.002879601253, uncertainty: 1e-09}

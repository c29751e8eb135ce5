format: 1
name: Data centre power chain
description: >-
  Mains with two standby generators that may fail to start, N+1 UPS modules, and A and B feeds to the racks.
  A lone UPS module or feed carries more load and fails sooner, and some UPS faults strike all the modules.
  One site crew mends it all, with two spare UPS modules. The batteries only bridge a generator's start.
source: >-
  Made for Raresight. The rates, chances, costs and target are illustrative
time_unit: h
repair:
  crews: 1
  cost: 120000
  pools:
    - {id: Grid operator, crews: unlimited}
stocks:
  - {id: Spare UPS modules, size: 2, lead_time: 6 wk, cost: 25000}
components:
  - {id: Mains, mttf: 6 mo, mttr: 3 h, pool: Grid operator}
  - id: Generators
    count: 2
    active: 1
    standby_for: Mains
    start_failure: 1.5%
    standby_factor: 0.02
    mttf: 500 h
    mttr: 1 d
    cost: 450000
  - id: UPS modules
    count: 3
    need: 2
    beta: 1%
    mttf: 5 yr
    mttr: 4 h
    stock: Spare UPS modules
    rate_factors: [{while_down: {at_least: 3, of: [UPS modules]}, factor: 2}]
    cost: 90000
  - {id: Feed A, mttf: 10 yr, mttr: 8 h, rate_factors: [{while_down: Feed B, factor: 3}], cost: 60000}
  - {id: Feed B, mttf: 10 yr, mttr: 8 h, rate_factors: [{while_down: Feed A, factor: 3}], cost: 60000}
up_when:
  all:
    - {any: [Mains, Generators]}
    - UPS modules
    - {any: [Feed A, Feed B]}
target: 99.9998%
references:
  - {measure: unavailability, value: 9.182182835e-06, uncertainty: 1e-07}
  - {measure: mttf, value: 2703714.509, uncertainty: 1e-07}

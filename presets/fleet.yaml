format: 1
name: Tram fleet with spare motors
description: >-
  The timetable needs 14 of 16 trams, and one with a failed motor waits for a spare from the shelf. It is
  first towed in, and the depot has one crew. A new motor takes six weeks to come. Trams in reserve do not
  wear.
source: >-
  Made for Raresight, with the one-for-one reordering that is usual for costly spare parts. The rates, costs
  and target are illustrative
time_unit: h
repair: {crews: 1, cost: 180000}
stocks:
  - {id: Spare motors, size: 2, lead_time: 6 wk, cost: 70000}
components:
  - id: Trams
    count: 16
    need: 14
    active: 14
    mttf: 3 yr
    mttr: 2 d
    repair_delay: 6 h
    stock: Spare motors
    cost: 2500000
up_when: Trams
target: 99.999%
references:
  - {measure: unavailability, value: 0.0003235091776, uncertainty: 1e-07}
  - {measure: mttf, value: 699066.7826, uncertainty: 1e-07}

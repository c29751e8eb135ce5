format: 1
name: unlike-48-of-60
components:
- {id: d0, failure_rate: 3.61e-05, repair_rate: 0.13}
- {id: d1, failure_rate: 9.73e-05, repair_rate: 0.259}
- {id: d2, failure_rate: 7.08e-05, repair_rate: 0.242}
- {id: d3, failure_rate: 1.18e-06, repair_rate: 0.0499}
- {id: d4, failure_rate: 0.000228, repair_rate: 0.0941}
- {id: d5, failure_rate: 0.000179, repair_rate: 0.0148}
- {id: d6, failure_rate: 1.49e-05, repair_rate: 0.0234}
- {id: d7, failure_rate: 2.29e-05, repair_rate: 0.0726}
- {id: d8, failure_rate: 1.08e-06, repair_rate: 0.0211}
- {id: d9, failure_rate: 5.0e-06, repair_rate: 0.237}
- {id: d10, failure_rate: 8.21e-05, repair_rate: 0.0174}
- {id: d11, failure_rate: 9.84e-05, repair_rate: 0.0161}
- {id: d12, failure_rate: 3.5e-05, repair_rate: 0.0155}
- {id: d13, failure_rate: 1.01e-06, repair_rate: 0.203}
- {id: d14, failure_rate: 3.34e-06, repair_rate: 0.021}
- {id: d15, failure_rate: 0.000286, repair_rate: 0.204}
- {id: d16, failure_rate: 5.29e-06, repair_rate: 0.277}
- {id: d17, failure_rate: 2.23e-05, repair_rate: 0.104}
- {id: d18, failure_rate: 3.25e-06, repair_rate: 0.258}
- {id: d19, failure_rate: 5.33e-05, repair_rate: 0.282}
- {id: d20, failure_rate: 0.000172, repair_rate: 0.0281}
- {id: d21, failure_rate: 8.0e-06, repair_rate: 0.0177}
- {id: d22, failure_rate: 2.31e-06, repair_rate: 0.0125}
- {id: d23, failure_rate: 5.67e-06, repair_rate: 0.0803}
- {id: d24, failure_rate: 1.02e-06, repair_rate: 0.104}
- {id: d25, failure_rate: 6.99e-06, repair_rate: 0.0292}
- {id: d26, failure_rate: 0.000111, repair_rate: 0.0526}
- {id: d27, failure_rate: 6.16e-06, repair_rate: 0.0527}
- {id: d28, failure_rate: 5.78e-05, repair_rate: 0.0122}
- {id: d29, failure_rate: 0.000274, repair_rate: 0.0108}
- {id: d30, failure_rate: 7.49e-05, repair_rate: 0.185}
- {id: d31, failure_rate: 1.11e-06, repair_rate: 0.152}
- {id: d32, failure_rate: 8.23e-06, repair_rate: 0.0738}
- {id: d33, failure_rate: 1.05e-06, repair_rate: 0.0118}
- {id: d34, failure_rate: 2.83e-06, repair_rate: 0.271}
- {id: d35, failure_rate: 3.1e-06, repair_rate: 0.136}
- {id: d36, failure_rate: 0.000211, repair_rate: 0.259}
- {id: d37, failure_rate: 7.26e-06, repair_rate: 0.0341}
- {id: d38, failure_rate: 2.05e-05, repair_rate: 0.146}
- {id: d39, failure_rate: 1.86e-06, repair_rate: 0.133}
- {id: d40, failure_rate: 9.84e-05, repair_rate: 0.195}
- {id: d41, failure_rate: 1.23e-06, repair_rate: 0.262}
- {id: d42, failure_rate: 1.69e-06, repair_rate: 0.0324}
- {id: d43, failure_rate: 3.37e-05, repair_rate: 0.238}
- {id: d44, failure_rate: 7.08e-06, repair_rate: 0.243}
- {id: d45, failure_rate: 2.31e-05, repair_rate: 0.0294}
- {id: d46, failure_rate: 6.19e-06, repair_rate: 0.0185}
- {id: d47, failure_rate: 1.57e-06, repair_rate: 0.0167}
- {id: d48, failure_rate: 5.28e-05, repair_rate: 0.313}
- {id: d49, failure_rate: 2.53e-06, repair_rate: 0.0118}
- {id: d50, failure_rate: 0.000293, repair_rate: 0.0631}
- {id: d51, failure_rate: 1.03e-05, repair_rate: 0.0227}
- {id: d52, failure_rate: 3.05e-05, repair_rate: 0.174}
- {id: d53, failure_rate: 1.38e-05, repair_rate: 0.0429}
- {id: d54, failure_rate: 1.38e-06, repair_rate: 0.237}
- {id: d55, failure_rate: 1.21e-06, repair_rate: 0.055}
- {id: d56, failure_rate: 0.000125, repair_rate: 0.0157}
- {id: d57, failure_rate: 6.75e-05, repair_rate: 0.266}
- {id: d58, failure_rate: 3.77e-05, repair_rate: 0.152}
- {id: d59, failure_rate: 1.85e-06, repair_rate: 0.0449}
up_when:
  at_least: 48
  of: [d0, d1, d2, d3, d4, d5, d6, d7, d8, d9, d10, d11, d12, d13, d14, d15, d16, d17, d18, d19, d20, d21, d22, d23, d24, d25, d26, d27, d28, d29, d30, d31, d32,
    d33, d34, d35, d36, d37, d38, d39, d40, d41, d42, d43, d44, d45, d46, d47, d48, d49, d50, d51, d52, d53, d54, d55, d56, d57, d58, d59]
references:
- {measure: unavailability, value: 4.052052352e-28, uncertainty: 1.0e-06}

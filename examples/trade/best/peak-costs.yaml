format: 1
cost: 760
runs:
  - {batch: B1, product: diesel, from: inland, pipes: [upland], start: 2027-03-01T03:00:00Z, end: 2027-03-01T08:00:00Z, volume: 500}
  - {batch: B2, product: diesel, from: coast, pipes: [coastal], start: 2027-03-01T06:00:00Z, end: 2027-03-01T08:00:00Z, volume: 200}

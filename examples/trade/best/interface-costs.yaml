format: 1
cost: 1210
runs:
  - {batch: B1, product: diesel, from: refinery, pipes: [line], start: 2027-03-01T00:00:00Z, end: 2027-03-01T02:30:00Z, volume: 500}
  - {batch: B2, product: jet, from: refinery, pipes: [line], start: 2027-03-01T02:30:00Z, end: 2027-03-01T05:30:00Z, volume: 600}

format: 1
cost: 1400
runs:
  - {batch: B1, product: jet, from: refinery, pipes: [line], start: 2027-03-01T00:00:00Z, end: 2027-03-01T04:00:00Z, volume: 1000}

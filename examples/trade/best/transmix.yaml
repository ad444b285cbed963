format: 1
cost: 700
runs:
  - {batch: B1, product: diesel, from: refinery, pipes: [narrow], start: 2027-03-01T00:00:00Z, end: 2027-03-01T02:30:00Z, volume: 500}

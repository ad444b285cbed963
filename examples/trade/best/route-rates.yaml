format: 1
cost: 4500
runs:
  - {batch: B1, product: diesel, from: refinery, pipes: [upper, lower], start: 2027-03-01T00:00:00Z, end: 2027-03-01T10:00:00Z, volume: 1000}
  - {batch: B2, product: diesel, from: refinery, pipes: [direct], start: 2027-03-01T00:00:00Z, end: 2027-03-01T05:00:00Z, volume: 500}

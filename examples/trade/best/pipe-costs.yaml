format: 1
cost: 3000
runs:
  - {batch: B1, product: gasoline, from: refinery, pipes: [east], start: 2027-03-01T00:00:00Z, end: 2027-03-01T05:00:00Z, volume: 1000}
  - {batch: B2, product: diesel, from: refinery, pipes: [west], start: 2027-03-01T00:00:00Z, end: 2027-03-01T05:00:00Z, volume: 1000}

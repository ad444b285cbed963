format: 1
cost: 2500
runs:
  - {batch: B1, product: fuel-oil, from: refinery, pipes: [cheap], start: 2027-03-01T00:00:00Z, end: 2027-03-01T10:00:00Z, volume: 1000}
  - {batch: B2, product: fuel-oil, from: refinery, pipes: [dear], start: 2027-03-01T00:00:00Z, end: 2027-03-01T05:00:00Z, volume: 500}

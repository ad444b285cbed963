format: 1
cost: 1600
runs:
  - {batch: B1, product: diesel, from: refinery, pipes: [north], start: 2027-03-01T00:00:00Z, end: 2027-03-01T06:00:00Z, volume: 600}
  - {batch: B2, product: diesel, from: refinery, pipes: [spare], start: 2027-03-01T00:00:00Z, end: 2027-03-01T02:00:00Z, volume: 200}
  - {batch: B3, product: diesel, from: refinery, pipes: [south], start: 2027-03-01T06:00:00Z, end: 2027-03-01T10:00:00Z, volume: 400}

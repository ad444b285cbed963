format: 1
cost: 3836
runs:
  - {batch: B1, product: diesel, from: refinery, pipes: [trunk], start: 2027-03-01T00:00:00Z, end: 2027-03-01T03:36:00Z, volume: 1800}
  - {batch: B2, product: diesel, from: terminal, pipes: [spur], start: 2027-03-01T00:00:00Z, end: 2027-03-01T10:00:00Z, volume: 2000}

format: 1
cost: 3000
runs:
  - {batch: B1, product: diesel, from: refinery, pipes: [trunk, spur], start: 2027-03-01T00:00:00Z, end: 2027-03-01T10:00:00Z, volume: 1000, injections: [{site: terminal, volume: 1000}]}

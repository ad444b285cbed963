format: 1
cost: 1700
runs:
  - {batch: B1, product: gasoline, from: refinery, pipes: [light], start: 2027-03-01T02:00:00Z, end: 2027-03-01T06:00:00Z, volume: 800}
  - {batch: B2, product: diesel, from: refinery, pipes: [middle], start: 2027-03-01T03:00:00Z, end: 2027-03-01T07:00:00Z, volume: 800}

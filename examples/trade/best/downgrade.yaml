format: 1
cost: 1400
runs:
  - {batch: B1, product: regular, from: refinery, pipes: [line], start: 2027-03-01T00:00:00Z, end: 2027-03-01T04:00:00Z, volume: 400}
conversions:
  - {downgrade: to-regular, start: 2027-03-01T00:00:00Z, end: 2027-03-01T01:00:00Z, volume: 200}

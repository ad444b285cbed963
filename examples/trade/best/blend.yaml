format: 1
cost: 800
runs:
  - {batch: B1, product: diluent, from: refinery, pipes: [line], start: 2027-03-01T00:00:00Z, end: 2027-03-01T01:30:00Z, volume: 300}
conversions:
  - {blend: bunker-380, start: 2027-03-01T02:00:00Z, end: 2027-03-01T06:00:00Z, volume: 1000}

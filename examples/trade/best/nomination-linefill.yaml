format: 1
cost: 1300
runs:
  - {batch: B1, product: jet, from: refinery, pipes: [line], start: 2027-03-01T00:00:00Z, end: 2027-03-01T01:00:00Z, volume: 200, nomination: order-1}
  - {batch: B2, product: jet, from: refinery, pipes: [line], start: 2027-03-01T01:00:00Z, end: 2027-03-01T06:00:00Z, volume: 1000}

format: 1
cost: 1600
runs:
  - {batch: B1, product: diesel, from: refinery, pipes: [line], start: 2027-03-01T03:00:00Z, end: 2027-03-01T05:00:00Z, volume: 400, nomination: order-1}
  - {batch: B2, product: gasoline, from: refinery, pipes: [line], start: 2027-03-01T05:00:00Z, end: 2027-03-01T10:00:00Z, volume: 1000}

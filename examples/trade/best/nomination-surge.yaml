format: 1
cost: 1200
runs:
  - {batch: B1, product: diesel, from: refinery, pipes: [trunk], start: 2027-03-01T00:00:00Z, end: 2027-03-01T01:40:00Z, volume: 500, nomination: order-1}
  - {batch: B2, product: diesel, from: refinery, pipes: [trunk], start: 2027-03-01T01:40:00Z, end: 2027-03-01T02:00:00Z, volume: 100}
  - {batch: B3, product: diesel, from: terminal, pipes: [spur], start: 2027-03-01T01:00:00Z, end: 2027-03-01T03:30:00Z, volume: 500, nomination: order-1}
  - {batch: B4, product: diesel, from: terminal, pipes: [spur], start: 2027-03-01T03:30:00Z, end: 2027-03-01T04:00:00Z, volume: 100}

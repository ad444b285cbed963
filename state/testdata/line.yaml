# A synthetic line, A to B to C, small enough to follow every drop.
format: 1
name: line
start: 2027-03-01T00:00:00Z
horizon: 48h
freeze: 6h
costs: {shortage: 100, curtailment: 100, volume: 1, demurrage_hour: 10}
products: [{id: diesel}, {id: petrol}]
sites: [{id: A}, {id: B}, {id: C}]
pipes:
  - {id: P1, from: A, to: B, volume: 1000, rate: {min: 50, max: 200}, linefill: [{product: petrol, volume: 1000}]}
  - {id: P2, from: B, to: C, volume: 500, rate: {min: 50, max: 200}, linefill: [{product: diesel, volume: 500}]}
routes: [{id: R, from: A, pipes: [P1, P2]}]
tanks:
  - {site: A, product: diesel, stock: 5000, capacity: 10000}
  - {site: A, product: petrol, stock: 5000, capacity: 10000}
  - {site: B, product: diesel, stock: 2000, capacity: 10000}
  - {site: B, product: petrol, stock: 2000, capacity: 10000}
  - {site: C, product: diesel, stock: 2000, capacity: 10000}
  - {site: C, product: petrol, stock: 2000, capacity: 10000}
demand: [{site: B, product: diesel, rate: 10}]
outages: [{id: inspection, pipe: P1, since: 2027-03-02T16:00:00Z, until: 2027-03-02T20:00:00Z}]
ships:
  - {id: S1, site: C, product: diesel, operation: discharge, volume: 800, rate: 200, eta: 2027-03-01T02:00:00Z, laytime: 24h}

# A synthetic network that plans in milliseconds: a refinery and two depots.
format: 1
name: spur
start: 2027-03-01T00:00:00+01:00
timezone: Europe/Berlin
horizon: 6d
freeze: 4h
costs: {shortage: 1000, curtailment: 1000, band: 0.5, target: 2, volume: 1, interface: 500, stop: 100}
products: [{id: diesel}, {id: petrol}]
sites: [{id: R}, {id: A}, {id: B}]
pipes:
  - {id: RA, from: R, to: A, volume: 500, rate: {min: 100, max: 300}, linefill: [{product: diesel, volume: 500}]}
  - {id: RB, from: R, to: B, volume: 400, rate: {min: 100, max: 300}, linefill: [{product: diesel, volume: 400}]}
tanks:
  - {site: R, product: diesel, stock: 20000, capacity: 40000}
  - {site: R, product: petrol, stock: 10000, capacity: 20000}
  - {site: A, product: diesel, stock: 2500, capacity: 6000, min: 1000, target: 2500}
  - {site: A, product: petrol, stock: 2000, capacity: 5000, min: 800, target: 2000}
  - {site: B, product: diesel, stock: 2500, capacity: 6000, min: 1000, target: 2500}
production:
  - {site: R, product: diesel, rate: 130}
  - {site: R, product: petrol, rate: 40}
demand:
  - {site: A, product: diesel, rate: 60}
  - {site: A, product: petrol, rate: 40}
  - {site: B, product: diesel, rate: 70}

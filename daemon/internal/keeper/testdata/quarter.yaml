# Synthetic: the refinery of the network spur gets its diesel by ship.
format: 1
name: spur
start: 2027-03-01T00:00:00+01:00
timezone: Europe/Berlin
months: 1
sub_period: 2d
notice: 1d
products: [{id: diesel}]
sites: [{id: port}, {id: R}]
tanks:
  - {site: port, product: diesel, stock: 200000, capacity: 300000}
  - {site: R, product: diesel, stock: 9000, min: 15000, capacity: 40000}
arcs:
  - {id: sea, mode: ship, from: port, to: R, transit: 12h, cost: 0.1}
routes:
  - {id: by-sea, from: port, arcs: [sea], lots: [{volume: 12000}]}

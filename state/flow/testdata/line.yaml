# A -- west -- B -- east -- C, both pipes full of diesel, and room in every tank.
format: 1
name: line
start: 2027-03-01T00:00:00-03:00
timezone: America/Sao_Paulo
horizon: 24h
costs: {volume: 1}
products: [{id: diesel}, {id: jet}, {id: ethanol}]
incompatible: [[jet, ethanol]]
sites: [{id: A}, {id: B}, {id: C}]
pipes:
  - id: west
    from: A
    to: B
    volume: 1000
    rate: {min: 50, max: 200}
    reverse_rate: {min: 50, max: 100}
    plug_volume: 100
    linefill: [{product: diesel, volume: 1000}]
  - id: east
    from: B
    to: C
    volume: 500
    rate: {min: 50, max: 200}
    linefill: [{product: diesel, volume: 500}]
routes: [{id: through, from: A, pipes: [west, east]}]
tanks:
  - {site: A, product: diesel, stock: 5000, capacity: 10000}
  - {site: B, product: diesel, stock: 5000, capacity: 10000}
  - {site: C, product: diesel, stock: 5000, capacity: 10000}
  - {site: A, product: jet, stock: 5000, capacity: 10000}
  - {site: B, product: jet, stock: 5000, capacity: 10000}
  - {site: A, product: ethanol, stock: 5000, capacity: 10000}
ships:
  - {id: gull, site: B, product: diesel, operation: load, volume: 600, rate: 300, eta: 2027-03-01T02:00:00-03:00, laytime: 48h}
  - {id: tern, site: B, product: jet, operation: discharge, volume: 600, rate: 300, eta: 2027-03-01T02:00:00-03:00, laytime: 48h}
downgrades: [{id: down, site: A, from: jet, to: diesel, rate: 100}]

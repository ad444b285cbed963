format: 1
name: coast
start: 2027-03-01T00:00:00-03:00
timezone: America/Sao_Paulo
horizon: 96h
freeze: 3h
products: [{id: diesel}, {id: gasoline}]
sites:
  - {id: refinery, kind: refinery, peak_hours: [{start: "18:00", end: "21:00"}]}
  - {id: city, kind: terminal}
  - {id: port, kind: port}
pipes:
  - {id: east, from: refinery, to: city, volume: 500, rate: {min: 100, max: 300}, linefill: [{product: diesel, volume: 500}]}
  - {id: west, from: refinery, to: port, volume: 800, rate: {min: 100, max: 300}, linefill: [{product: gasoline, volume: 800}]}
tanks:
  - {site: refinery, product: diesel, stock: 30000, capacity: 40000}
  - {site: refinery, product: gasoline, stock: 30000, capacity: 40000}
  - {site: city, product: diesel, stock: 1500, capacity: 3000}
  - {site: port, product: gasoline, stock: 1000, capacity: 9000}
demand:
  - {site: city, product: diesel, rate: 100}
ships:
  - {id: aurora, site: port, product: gasoline, operation: load, volume: 6000, rate: 1000, eta: 2027-03-03T12:00:00-03:00, laytime: 24h}

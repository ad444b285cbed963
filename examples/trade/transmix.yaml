# Diesel must follow gasoline in one of two pipes. The wide one is cheaper to pump, and mixes more.
#
# Best cost: 700. Either pipe pumps 500. The wide one costs 500 + 50 x 10, the narrow one 1.2 x 500
# + 10 x 10.
format: 1
name: transmix
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100, transmix: 10}
products: [{id: gasoline}, {id: diesel}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: wide
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    transmix: 50
    linefill: [{product: gasoline, volume: 100}]
  - id: narrow
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    transmix: 10
    volume_cost: 1.2
    linefill: [{product: gasoline, volume: 100}]
tanks:
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: gasoline, stock: 0, capacity: 2000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: diesel, rate: 400, since: 2027-03-01T11:00:00Z}

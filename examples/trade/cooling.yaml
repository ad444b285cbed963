# The pipe is full of fuel oil that may stand for eight hours, and sixteen hours of maintenance lie
# ahead.
#
# Best cost: 600. Any fuel oil left in it cools for eight hours, at 8,000. A flush with diluent
# before 04:00 pumps the pipe's volume and makes one interface: 500 + 100.
format: 1
name: cooling
start: 2027-03-01T00:00:00Z
horizon: 24h
costs: {volume: 1, interface: 100, cooling_hour: 1000}
products: [{id: fuel-oil, max_standing: 8h}, {id: diluent}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 500
    rate: {min: 50, max: 200}
    linefill: [{product: fuel-oil, volume: 500}]
tanks:
  - {site: refinery, product: fuel-oil, stock: 5000, capacity: 5000}
  - {site: refinery, product: diluent, stock: 1000, capacity: 1000}
  - {site: terminal, product: fuel-oil, stock: 0, capacity: 5000}
  - {site: terminal, product: diluent, stock: 0, capacity: 1000}
outages: [{pipe: line, since: 2027-03-01T04:00:00Z, until: 2027-03-01T20:00:00Z}]

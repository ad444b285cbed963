# The pipe cannot bring enough regular gasoline in time, and the terminal has premium to spare.
#
# Best cost: 1,400. The pipe brings 400 of the 600 in four hours. The other 200 are downgraded at 5:
# 400 + 1,000.
format: 1
name: downgrade
start: 2027-03-01T00:00:00Z
horizon: 4h
costs: {volume: 1, shortage: 100}
products: [{id: regular}, {id: premium}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 100}
    linefill: [{product: regular, volume: 100}]
tanks:
  - {site: refinery, product: regular, stock: 5000, capacity: 5000}
  - {site: terminal, product: regular, stock: 0, capacity: 1000}
  - {site: terminal, product: premium, stock: 1000, capacity: 1000}
demand:
  - {site: terminal, product: regular, rate: 600, since: 2027-03-01T03:00:00Z}
downgrades: [{id: to-regular, site: terminal, from: premium, to: regular, rate: 200, cost: 5}]

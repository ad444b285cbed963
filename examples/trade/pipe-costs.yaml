# East costs 2 for any product. West costs 3, but 1 for diesel. Each starts full of the product that
# it is worse for.
#
# Best cost: 3,000. Pumping x (100 to 1,000) through east brings x - 100 of gasoline. West then
# pumps 2,000 - x, of which 1,000 - x is gasoline. That is 2x + (2,000 - x) + 2 x (1,000 - x) =
# 4,000 - x, least at x = 1,000. Without east it is 3,800.
format: 1
name: pipe-costs
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100}
products: [{id: gasoline}, {id: diesel}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: east
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    volume_cost: 2
    linefill: [{product: diesel, volume: 100}]
  - id: west
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    volume_cost: 3
    product_costs: [{product: diesel, cost: 1}]
    linefill: [{product: gasoline, volume: 100}]
tanks:
  - {site: refinery, product: gasoline, stock: 5000, capacity: 5000}
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: gasoline, stock: 0, capacity: 2000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: gasoline, rate: 1000, since: 2027-03-01T11:00:00Z}
  - {site: terminal, product: diesel, rate: 1000, since: 2027-03-01T11:00:00Z}

# The cheap route through the junction is certified for gasoline only.
#
# Best cost: 3,500. The gasoline crosses two pipes at 1, and the diesel has only the direct pipe at
# 5: 1,000 + 2,500.
format: 1
name: route-products
start: 2027-03-01T00:00:00Z
horizon: 10h
costs: {volume: 1, shortage: 100}
products: [{id: gasoline}, {id: diesel}]
sites: [{id: refinery}, {id: junction}, {id: terminal}]
pipes:
  - id: upper
    from: refinery
    to: junction
    volume: 100
    rate: {min: 50, max: 300}
    linefill: [{product: gasoline, volume: 100}]
  - id: lower
    from: junction
    to: terminal
    volume: 100
    rate: {min: 50, max: 300}
    linefill: [{product: gasoline, volume: 100}]
  - id: direct
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 300}
    volume_cost: 5
    linefill: [{product: diesel, volume: 100}]
routes: [{id: through, from: refinery, pipes: [upper, lower], products: [gasoline]}]
tanks:
  - {site: refinery, product: gasoline, stock: 5000, capacity: 5000}
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: gasoline, stock: 0, capacity: 2000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: gasoline, rate: 500, since: 2027-03-01T09:00:00Z}
  - {site: terminal, product: diesel, rate: 500, since: 2027-03-01T09:00:00Z}

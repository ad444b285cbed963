# The route through the junction is certified for 100 an hour, though its pipes take 300.
#
# Best cost: 4,500. Of the 1,500 needed, the route carries 1,000 in ten hours through two pipes, and
# the direct pipe 500 at 5: 2,000 + 2,500.
format: 1
name: route-rates
start: 2027-03-01T00:00:00Z
horizon: 10h
costs: {volume: 1, shortage: 100}
products: [{id: diesel}]
sites: [{id: refinery}, {id: junction}, {id: terminal}]
pipes:
  - id: upper
    from: refinery
    to: junction
    volume: 100
    rate: {min: 50, max: 300}
    linefill: [{product: diesel, volume: 100}]
  - id: lower
    from: junction
    to: terminal
    volume: 100
    rate: {min: 50, max: 300}
    linefill: [{product: diesel, volume: 100}]
  - id: direct
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 300}
    volume_cost: 5
    linefill: [{product: diesel, volume: 100}]
routes: [{id: through, from: refinery, pipes: [upper, lower], rate: {min: 50, max: 100}}]
tanks:
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: diesel, rate: 1500, since: 2027-03-01T09:00:00Z}

# The pipes north and south share one pump. The pipe spare has its own, and costs more.
#
# Best cost: 1,600. The shared pump moves 1,000 in ten hours. The terminal takes 600 of that, having
# no other way. The depot gets 400 by it, and 200 by the spare pipe at 3: 1,000 + 600.
format: 1
name: pump-groups
start: 2027-03-01T00:00:00Z
horizon: 10h
costs: {volume: 1, shortage: 100}
products: [{id: diesel}]
sites:
  - id: refinery
    pump_groups: [{id: main, count: 1, pipes: [north, south]}]
  - id: terminal
  - id: depot
pipes:
  - id: north
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 100}
    linefill: [{product: diesel, volume: 100}]
  - id: south
    from: refinery
    to: depot
    volume: 100
    rate: {min: 50, max: 100}
    linefill: [{product: diesel, volume: 100}]
  - id: spare
    from: refinery
    to: depot
    volume: 100
    rate: {min: 50, max: 100}
    volume_cost: 3
    linefill: [{product: diesel, volume: 100}]
tanks:
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
  - {site: depot, product: diesel, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: diesel, rate: 600, since: 2027-03-01T09:00:00Z}
  - {site: depot, product: diesel, rate: 600, since: 2027-03-01T09:00:00Z}

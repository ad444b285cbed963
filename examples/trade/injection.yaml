# The terminal cannot start a run, and the trunk cannot feed the spur's lowest rate. The depot is
# reached only while the terminal injects into the flow.
#
# Best cost: 3,000. The depot needs 2,000, which is all that there is. The refinery's 1,000 cross
# the trunk, and all 2,000 the spur.
format: 1
name: injection
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100}
products: [{id: diesel}]
sites: [{id: refinery}, {id: terminal, max_sends: 0, inject: true}, {id: depot}]
pipes:
  - id: trunk
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 100}
    linefill: [{product: diesel, volume: 100}]
  - id: spur
    from: terminal
    to: depot
    volume: 100
    rate: {min: 150, max: 200}
    linefill: [{product: diesel, volume: 100}]
routes: [{id: through, from: refinery, pipes: [trunk, spur]}]
tanks:
  - {site: refinery, product: diesel, stock: 1000, capacity: 5000}
  - {site: terminal, product: diesel, stock: 1000, capacity: 1000}
  - {site: depot, product: diesel, stock: 0, capacity: 1000}
demand:
  - {site: depot, product: diesel, rate: 200, since: 2027-03-01T02:00:00Z}

# The terminal has no pumps, and the spur cannot take the trunk's lowest rate. The depot is reached
# only while the terminal strips part of the flow.
#
# Best cost: 5,000. The terminal needs 1,000 and the depot 2,000. All 3,000 cross the trunk and
# 2,000 the spur.
format: 1
name: strip
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100}
products: [{id: diesel}]
sites: [{id: refinery}, {id: terminal, max_sends: 0, strip: true}, {id: depot}]
pipes:
  - id: trunk
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 250, max: 300}
    linefill: [{product: diesel, volume: 100}]
  - id: spur
    from: terminal
    to: depot
    volume: 100
    rate: {min: 100, max: 200}
    linefill: [{product: diesel, volume: 100}]
routes: [{id: through, from: refinery, pipes: [trunk, spur]}]
tanks:
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: diesel, stock: 0, capacity: 1000}
  - {site: depot, product: diesel, stock: 0, capacity: 1000}
demand:
  - {site: terminal, product: diesel, rate: 100, since: 2027-03-01T02:00:00Z}
  - {site: depot, product: diesel, rate: 200, since: 2027-03-01T02:00:00Z}

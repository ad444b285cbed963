# From 06:00 the refinery's tankage is cut to 800 and its pipe is out, so it is drawn down before.
#
# Best cost: 900. The stock and twelve hours of production are 1,700, and 800 fit at the end: 900
# leave before 06:00.
format: 1
name: tank-maintenance
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, curtailment: 100}
products: [{id: diesel}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    linefill: [{product: diesel, volume: 100}]
tanks:
  - site: refinery
    product: diesel
    stock: 500
    capacity: 2000
    maintenance: [{capacity: 800, since: 2027-03-01T06:00:00Z, until: 2027-03-01T12:00:00Z}]
  - {site: terminal, product: diesel, stock: 0, capacity: 5000}
production:
  - {site: refinery, product: diesel, rate: 100}
outages: [{pipe: line, since: 2027-03-01T06:00:00Z, until: 2027-03-01T12:00:00Z}]

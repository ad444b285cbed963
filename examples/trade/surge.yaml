# The trunk cannot run as slowly as the spur, so the terminal receives into its tank and re-pumps at
# once.
#
# Best cost: 3,836. The depot has no stock and takes the spur's top rate, so the spur pumps 2,000
# over all ten hours. The terminal holds 200, so the trunk brings 1,800. Every hour of that is
# surge, and at 500 there are 3.6 of them: 2,000 + 1,800 + 36.
format: 1
name: surge
start: 2027-03-01T00:00:00Z
horizon: 10h
costs: {volume: 1, shortage: 100, surge_hour: 10}
products: [{id: diesel}]
sites: [{id: refinery}, {id: terminal}, {id: depot}]
pipes:
  - id: trunk
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 400, max: 500}
    linefill: [{product: diesel, volume: 100}]
  - id: spur
    from: terminal
    to: depot
    volume: 100
    rate: {min: 100, max: 200}
    linefill: [{product: diesel, volume: 100}]
tanks:
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: diesel, stock: 200, capacity: 1500}
  - {site: depot, product: diesel, stock: 0, capacity: 500}
demand:
  - {site: depot, product: diesel, rate: 200}

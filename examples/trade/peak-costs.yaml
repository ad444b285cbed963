# Two refineries have the same six-hour peak, at different tariffs.
#
# Best cost: 760. Off the peak each sends 200. The other 300 take three hours of the peak where it
# costs 20: 700 + 60.
format: 1
name: peak-costs
start: 2027-03-01T00:00:00Z
horizon: 8h
costs: {volume: 1, shortage: 100, peak_hour: 100}
products: [{id: diesel}]
sites:
  - {id: coast, peak_hours: [{start: "00:00", end: "06:00"}], peak_cost: 500}
  - {id: inland, peak_hours: [{start: "00:00", end: "06:00"}], peak_cost: 20}
  - {id: terminal}
pipes:
  - id: coastal
    from: coast
    to: terminal
    volume: 100
    rate: {min: 50, max: 100}
    linefill: [{product: diesel, volume: 100}]
  - id: upland
    from: inland
    to: terminal
    volume: 100
    rate: {min: 50, max: 100}
    linefill: [{product: diesel, volume: 100}]
tanks:
  - {site: coast, product: diesel, stock: 5000, capacity: 5000}
  - {site: inland, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: diesel, rate: 700, since: 2027-03-01T07:00:00Z}

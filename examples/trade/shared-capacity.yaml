# Gasoline and diesel share 1,000 of tankage, so not all the diesel can come before the peak.
#
# Best cost: 1,700. At 05:00 the terminal holds at least 600 of gasoline, as only 200 more arrive
# while 800 are sold. That leaves room for 400 of diesel, and 200 more come by 06:00. The last 200
# take one hour of the peak: 1,600 + 100.
format: 1
name: shared-capacity
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100, peak_hour: 100}
products: [{id: gasoline}, {id: diesel}]
sites:
  - {id: refinery, peak_hours: [{start: "06:00", end: "12:00"}]}
  - id: terminal
    shared_capacity: [{id: farm, products: [gasoline, diesel], capacity: 1000}]
pipes:
  - id: light
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    products: [gasoline]
    linefill: [{product: gasoline, volume: 100}]
  - id: middle
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    products: [diesel]
    linefill: [{product: diesel, volume: 100}]
tanks:
  - {site: refinery, product: gasoline, stock: 5000, capacity: 5000}
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: gasoline, stock: 0, capacity: 1000}
  - {site: terminal, product: diesel, stock: 0, capacity: 1000}
demand:
  - {site: terminal, product: gasoline, rate: 800, since: 2027-03-01T05:00:00Z, until: 2027-03-01T06:00:00Z}
  - {site: terminal, product: diesel, rate: 800, since: 2027-03-01T11:00:00Z}

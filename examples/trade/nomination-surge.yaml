# No route joins the two pipes, so a nominated batch goes into the terminal's tank and is sent on
# from there.
#
# Best cost: 1,200. Each pipe pumps the batch and its own volume behind it: 600 + 600.
format: 1
name: nomination-surge
start: 2027-03-01T00:00:00Z
horizon: 24h
costs: {volume: 1, shortage: 100, interface: 100, early_hour: 50, late_hour: 50}
products: [{id: diesel}]
sites: [{id: refinery}, {id: terminal}, {id: depot}]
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
tanks:
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
  - {site: depot, product: diesel, stock: 0, capacity: 2000}
nominations:
  - {id: order-1, product: diesel, volume: 500, from: refinery, to: depot, receive: {until: 2027-03-01T12:00:00Z}}

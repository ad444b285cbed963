# A nominated batch is smaller than the pipe, and the refinery has no more of its product, so filler
# pushes it home.
#
# Best cost: 1,600. The batch and a pipe's volume behind it are 1,400, with an interface at each end
# of the batch. Sent at 03:00 at 200, it arrives from 08:00 to 10:00, inside both windows: 1,400 +
# 200.
format: 1
name: nomination-filler
start: 2027-03-01T00:00:00Z
horizon: 24h
costs: {volume: 1, shortage: 100, interface: 100, early_hour: 50, late_hour: 50}
products: [{id: gasoline}, {id: diesel}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 1000
    rate: {min: 50, max: 200}
    linefill: [{product: gasoline, volume: 1000}]
tanks:
  - {site: refinery, product: gasoline, stock: 5000, capacity: 5000}
  - {site: refinery, product: diesel, stock: 400, capacity: 5000}
  - {site: terminal, product: gasoline, stock: 0, capacity: 2000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
nominations:
  - id: order-1
    product: diesel
    volume: 400
    from: refinery
    to: terminal
    send: {since: 2027-03-01T02:00:00Z, until: 2027-03-01T04:00:00Z}
    receive: {since: 2027-03-01T08:00:00Z, until: 2027-03-01T12:00:00Z}

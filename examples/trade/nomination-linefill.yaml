# 300 of a nominated 500 are in the pipe already, and the window closes too soon.
#
# Best cost: 1,300. The other 200 and a pipe's volume behind them are 1,200, all of it jet, so
# without an interface. That takes six hours at best, two too many: 1,200 + 100.
format: 1
name: nomination-linefill
start: 2027-03-01T00:00:00Z
horizon: 24h
costs: {volume: 1, shortage: 100, interface: 100, early_hour: 50, late_hour: 50}
products: [{id: gasoline}, {id: jet}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 1000
    rate: {min: 50, max: 200}
    linefill: [{product: jet, volume: 300, nomination: order-1}, {product: gasoline, volume: 700}]
tanks:
  - {site: refinery, product: gasoline, stock: 5000, capacity: 5000}
  - {site: refinery, product: jet, stock: 2000, capacity: 5000}
  - {site: terminal, product: gasoline, stock: 0, capacity: 2000}
  - {site: terminal, product: jet, stock: 0, capacity: 2000}
nominations:
  - {id: order-1, product: jet, volume: 500, from: refinery, to: terminal, receive: {until: 2027-03-01T04:00:00Z}}

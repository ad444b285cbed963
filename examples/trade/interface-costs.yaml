# Jet and diesel must follow gasoline, and jet against gasoline is the dear contact.
#
# Best cost: 1,210. The linefill and both lots are 1,100. Diesel first, then jet, makes interfaces
# of 100 + 10; jet first makes 1,000 + 10.
format: 1
name: interface-costs
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100, interface: 100}
products: [{id: gasoline}, {id: diesel}, {id: jet}]
interfaces:
  - {products: [gasoline, jet], cost: 1000}
  - {products: [diesel, jet], cost: 10}
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    linefill: [{product: gasoline, volume: 100}]
tanks:
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: refinery, product: jet, stock: 5000, capacity: 5000}
  - {site: terminal, product: gasoline, stock: 0, capacity: 2000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
  - {site: terminal, product: jet, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: diesel, rate: 500, since: 2027-03-01T11:00:00Z}
  - {site: terminal, product: jet, rate: 500, since: 2027-03-01T11:00:00Z}

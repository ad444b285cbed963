# The cheap pipe takes fuel oil at no more than 100 an hour.
#
# Best cost: 2,500. Of the 1,500 needed, the cheap pipe carries 1,000 in ten hours, and the dear one
# 500 at 3: 1,000 + 1,500.
format: 1
name: product-rates
start: 2027-03-01T00:00:00Z
horizon: 10h
costs: {volume: 1, shortage: 100}
products: [{id: fuel-oil}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: cheap
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 300}
    rates: [{product: fuel-oil, min: 50, max: 100}]
    linefill: [{product: fuel-oil, volume: 100}]
  - id: dear
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 300}
    volume_cost: 3
    linefill: [{product: fuel-oil, volume: 100}]
tanks:
  - {site: refinery, product: fuel-oil, stock: 5000, capacity: 5000}
  - {site: terminal, product: fuel-oil, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: fuel-oil, rate: 1500, since: 2027-03-01T09:00:00Z}

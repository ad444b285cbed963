# The terminal needs 300, and a batch should be at least 1,000.
#
# Best cost: 1,000. A batch of v from 300 to 1,000 costs v + 5 x (1,000 - v), which is least at
# 1,000.
format: 1
name: min-batch
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100, small_batch: 5}
products: [{id: diesel, min_batch: 1000}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    linefill: [{product: diesel, volume: 100}]
tanks:
  - {site: refinery, product: diesel, stock: 5000, capacity: 5000}
  - {site: terminal, product: diesel, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: diesel, rate: 300, since: 2027-03-01T11:00:00Z}

# The terminal needs 700, and batches come in 500 and 1,200.
#
# Best cost: 1,200. With one product there is one batch, pauses or not. At 700 it costs 700 + 5 x
# 200, more up to 850, and from there less again, down to 1,200 at 1,200.
format: 1
name: standard-batch
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100, odd_batch: 5}
products: [{id: diesel, batch_sizes: [500, 1200]}]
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
  - {site: terminal, product: diesel, rate: 700, since: 2027-03-01T11:00:00Z}

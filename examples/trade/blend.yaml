# The terminal sells bunker fuel, which it can only blend. It has the fuel oil, but not the diluent.
#
# Best cost: 800. Making 1,000 at 0.5 takes 300 of diluent through the pipe: 500 + 300.
format: 1
name: blend
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100}
products: [{id: fuel-oil}, {id: diluent}, {id: bunker}]
sites: [{id: refinery}, {id: terminal}]
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 200}
    linefill: [{product: diluent, volume: 100}]
tanks:
  - {site: refinery, product: diluent, stock: 5000, capacity: 5000}
  - {site: terminal, product: diluent, stock: 0, capacity: 1000}
  - {site: terminal, product: fuel-oil, stock: 1000, capacity: 2000}
  - {site: terminal, product: bunker, stock: 0, capacity: 2000}
demand:
  - {site: terminal, product: bunker, rate: 1000, since: 2027-03-01T11:00:00Z}
blends:
  - id: bunker-380
    site: terminal
    product: bunker
    recipe: [{product: fuel-oil, share: 0.7}, {product: diluent, share: 0.3}]
    rate: 250
    cost: 0.5

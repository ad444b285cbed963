# Jet rests for six hours before it is sold, so it cannot wait for the end of the peak.
#
# Best cost: 1,400. The last drop is sold at 12:00, so all 1,000 arrive by 06:00, within the peak.
# At 250 that is four hours: 1,000 + 400.
format: 1
name: settling
start: 2027-03-01T00:00:00Z
horizon: 12h
costs: {volume: 1, shortage: 100, peak_hour: 100}
products: [{id: jet}]
sites:
  - {id: refinery, peak_hours: [{start: "00:00", end: "06:00"}]}
  - {id: terminal}
pipes:
  - id: line
    from: refinery
    to: terminal
    volume: 100
    rate: {min: 50, max: 250}
    linefill: [{product: jet, volume: 100}]
tanks:
  - {site: refinery, product: jet, stock: 5000, capacity: 5000}
  - {site: terminal, product: jet, stock: 0, capacity: 2000, settling: 6h}
demand:
  - {site: terminal, product: jet, rate: 500, since: 2027-03-01T10:00:00Z}

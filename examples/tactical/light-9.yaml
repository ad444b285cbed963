# A quarter for the light-9 network and the markets that its port N9 supplies.
# All of it is synthetic. Sites N1 to N9, their tanks, pipes and forecast are
# those of ../cases/light-9.json, under the same ids.
format: 1
name: light-9
start: 2027-03-01T00:00:00-03:00
timezone: America/Sao_Paulo
months: 3
sub_period: 2d
notice: 5d
operating_penalty: 2
physical_penalty: 40

products:
  - {id: gasoline}
  - {id: diesel-s10}
  - {id: naphtha}
  - {id: ethanol}
  - {id: diesel-s500}
  - {id: premium-gasoline}
  - {id: kerosene}
  - {id: light-cycle-oil}

sites:
  - {id: N1}
  - {id: N2}
  - {id: N3}
  - {id: N4}
  - {id: N5}
  - {id: N6}
  - {id: N7}
  - {id: N8}
  - {id: N9, max_calls: 4, ship_rate: 1500, laytime: 48h}
  - {id: north-port, max_calls: 3}
  - {id: south-port, max_calls: 2}
  - {id: river-depot}
  - {id: airport}

tanks:
  - {site: N1, product: diesel-s10, stock: 35340, min: 5300, max: 47700, capacity: 53000}
  - {site: N1, product: ethanol, stock: 31230, min: 5800, max: 52200, capacity: 58000}
  - {site: N1, product: kerosene, stock: 15240, min: 4400, max: 39600, capacity: 44000}
  - {site: N1, product: light-cycle-oil, stock: 29110, min: 4400, max: 39600, capacity: 44000}
  - {site: N1, product: naphtha, stock: 21750, min: 7000, max: 63000, capacity: 70000}
  - {site: N1, product: premium-gasoline, stock: 10260, min: 2700, max: 24300, capacity: 27000}
  - {site: N2, product: diesel-s10, stock: 19570, min: 2900, max: 26100, capacity: 29000}
  - {site: N2, product: diesel-s500, stock: 26780, min: 4000, max: 36000, capacity: 40000}
  - {site: N2, product: ethanol, stock: 36820, min: 6500, max: 58500, capacity: 65000}
  - {site: N2, product: kerosene, stock: 30130, min: 4500, max: 40500, capacity: 45000}
  - {site: N2, product: light-cycle-oil, stock: 22820, min: 8000, max: 72000, capacity: 80000}
  - {site: N2, product: naphtha, stock: 3520, min: 1400, max: 12600, capacity: 14000}
  - {site: N3, product: diesel-s10, stock: 16010, min: 5300, max: 47700, capacity: 53000}
  - {site: N3, product: diesel-s500, stock: 13560, min: 3800, max: 34200, capacity: 38000}
  - {site: N3, product: kerosene, stock: 31120, min: 8200, max: 73800, capacity: 82000}
  - {site: N3, product: light-cycle-oil, stock: 57830, min: 7900, max: 71100, capacity: 79000}
  - {site: N3, product: naphtha, stock: 45720, min: 8800, max: 79200, capacity: 88000}
  - {site: N3, product: premium-gasoline, stock: 38830, min: 5300, max: 47700, capacity: 53000}
  - {site: N4, product: diesel-s10, stock: 17820, min: 5100, max: 45900, capacity: 51000}
  - {site: N4, product: kerosene, stock: 16530, min: 3100, max: 27900, capacity: 31000}
  - {site: N4, product: light-cycle-oil, stock: 20180, min: 2800, max: 25200, capacity: 28000}
  - {site: N4, product: naphtha, stock: 19250, min: 4200, max: 37800, capacity: 42000}
  - {site: N5, product: diesel-s10, stock: 24400, min: 4800, max: 43200, capacity: 48000}
  - {site: N5, product: ethanol, stock: 8320, min: 3600, max: 32400, capacity: 36000}
  - {site: N5, product: gasoline, stock: 28950, min: 3900, max: 35100, capacity: 39000}
  - {site: N5, product: kerosene, stock: 16430, min: 3200, max: 28800, capacity: 32000}
  - {site: N5, product: naphtha, stock: 11070, min: 4200, max: 37800, capacity: 42000}
  - {site: N5, product: premium-gasoline, stock: 3070, min: 1300, max: 11700, capacity: 13000}
  - {site: N7, product: gasoline, stock: 13770, min: 5200, max: 46800, capacity: 52000}
  - {site: N7, product: kerosene, stock: 31680, min: 5700, max: 51300, capacity: 57000}
  - {site: N7, product: light-cycle-oil, stock: 26330, min: 7600, max: 68400, capacity: 76000}
  - {site: N7, product: naphtha, stock: 65320, min: 9200, max: 82800, capacity: 92000}
  - {site: N8, product: diesel-s10, stock: 12990, min: 1800, max: 16200, capacity: 18000}
  - {site: N8, product: kerosene, stock: 23500, min: 5000, max: 45000, capacity: 50000}
  - {site: N8, product: naphtha, stock: 24000, min: 5000, max: 45000, capacity: 50000}
  - {site: N8, product: premium-gasoline, stock: 7100, min: 1100, max: 9900, capacity: 11000}
  - {site: N9, product: kerosene, stock: 56600, min: 8100, max: 72900, capacity: 81000}
  - {site: N9, product: naphtha, stock: 23750, min: 4900, max: 44100, capacity: 49000}
  - {site: N9, product: premium-gasoline, stock: 7820, min: 1300, max: 11700, capacity: 13000}
  - {site: north-port, product: kerosene, stock: 11000, min: 3000}
  - {site: north-port, product: naphtha, stock: 9000, min: 3000}
  - site: south-port
    product: kerosene
    stock: 7000
    min: 2000
    max: 22000
    capacity: 25000
    by_month: [{month: 2027-04, max: 16000, capacity: 18000}] # one tank is being cleaned
  - {site: river-depot, product: naphtha, stock: 3000, min: 1000, max: 7000, capacity: 8000}
  - {site: airport, product: kerosene, stock: 2500, min: 1000, max: 4500, capacity: 5000}

groups:
  - {site: north-port, products: [kerosene, naphtha], max: 68000, capacity: 75000}

production:
  - {site: N1, product: diesel-s10, rate: 250}
  - {site: N1, product: ethanol, rate: 315.3}
  - {site: N2, product: diesel-s500, rate: 54.2}
  - {site: N2, product: light-cycle-oil, rate: 179.2}
  - {site: N3, product: diesel-s10, rate: 247.2}
  - {site: N3, product: kerosene, rate: 248.3}
  - {site: N3, product: naphtha, rate: 240.3}
  - {site: N3, product: premium-gasoline, rate: 70.8}
  - {site: N7, product: gasoline, rate: 83.3}
  - {site: N7, product: kerosene, rate: 211.1}
  - {site: N7, product: light-cycle-oil, rate: 138.9}
  - {site: N7, product: naphtha, rate: 319.4}

demand:
  - {site: N1, product: kerosene, rate: 108.5}
  - {site: N1, product: light-cycle-oil, rate: 72.2}
  - {site: N1, product: naphtha, rate: 167.8}
  - {site: N1, product: premium-gasoline, rate: 36.2}
  - {site: N2, product: diesel-s10, rate: 77.8}
  - {site: N2, product: ethanol, rate: 261.1}
  - {site: N2, product: kerosene, rate: 87.5}
  - {site: N2, product: naphtha, rate: 16.7}
  - {site: N3, product: diesel-s500, rate: 54.2}
  - {site: N3, product: light-cycle-oil, rate: 171.9}
  - {site: N4, product: diesel-s10, rate: 266.7}
  - {site: N4, product: kerosene, rate: 47.2}
  - {site: N4, product: light-cycle-oil, rate: 66.7}
  - {site: N4, product: naphtha, rate: 91.7}
  - {site: N5, product: diesel-s10, rate: 101.8}
  - {site: N5, product: ethanol, rate: 54.2}
  - {site: N5, product: gasoline, rate: 83.3}
  - {site: N5, product: kerosene, rate: 85.8}
  - {site: N5, product: naphtha, rate: 163.4}
  - {site: N5, product: premium-gasoline, rate: 11.5}
  - {site: N8, product: diesel-s10, rate: 14.2}
  - {site: N8, product: kerosene, rate: 106.9}
  - {site: N8, product: naphtha, rate: 110.4}
  - {site: N8, product: premium-gasoline, rate: 11.5}
  - {site: N9, product: premium-gasoline, rate: 11.5}
  - {site: north-port, product: kerosene, volume: 15000}
  - {site: north-port, product: naphtha, volume: 10000}
  - {site: south-port, product: kerosene, volume: 6000}
  - {site: river-depot, product: naphtha, volume: 4000}
  - {site: airport, product: kerosene, volume: 4000}
  - {site: airport, product: kerosene, volume: 2000, month: 2027-05} # on top, for the holidays

arcs:
  - {id: D1, mode: pipe, from: N1, to: N2, volume: 23300, rate: 650, cost: 1, fixed_cost: 5000}
  - {id: D2, mode: pipe, from: N2, to: N1, volume: 9000, rate: 750, cost: 1, fixed_cost: 5000}
  - {id: D3, mode: pipe, from: N3, to: N2, volume: 8300, rate: 650, cost: 1, fixed_cost: 5000}
  - {id: D4, mode: pipe, from: N3, to: N2, volume: 6000, rate: 1000, cost: 1, fixed_cost: 5000}
  - {id: D5, mode: pipe, from: N2, to: N3, volume: 5200, rate: 650, reverse_rate: 550, cost: 1, fixed_cost: 5000}
  - {id: D6, mode: pipe, from: N4, to: N1, volume: 7000, rate: 850, cost: 1, fixed_cost: 5000}
  - {id: D7, mode: pipe, from: N1, to: N4, volume: 9500, rate: 700, reverse_rate: 600, cost: 1, fixed_cost: 5000}
  - {id: D8, mode: pipe, from: N2, to: N5, volume: 6500, rate: 500, cost: 1, fixed_cost: 5000}
  - {id: D9, mode: pipe, from: N2, to: N6, volume: 4100, rate: 800, cost: 1, fixed_cost: 5000}
  - {id: D10, mode: pipe, from: N6, to: N5, volume: 3050, rate: 900, cost: 1, fixed_cost: 5000}
  - {id: D11, mode: pipe, from: N7, to: N4, volume: 8000, rate: 1000, cost: 1, fixed_cost: 5000}
  - {id: D12, mode: pipe, from: N5, to: N7, volume: 12000, rate: 550, cost: 1, fixed_cost: 5000}
  - {id: D13, mode: pipe, from: N7, to: N6, volume: 7500, rate: 600, cost: 1, fixed_cost: 5000}
  - {id: D14, mode: pipe, from: N7, to: N8, volume: 11000, rate: 1000, cost: 1, fixed_cost: 5000}
  - {id: D15, mode: pipe, from: N2, to: N9, volume: 21500, rate: 700, reverse_rate: 600, cost: 1, fixed_cost: 5000}
  - {id: north-lane, mode: ship, from: N9, to: north-port, transit: 4d, cost: 1, fixed_cost: 60000}
  - {id: south-lane, mode: ship, from: N9, to: south-port, transit: 2d}
  - {id: river, mode: barge, from: north-port, to: river-depot, transit: 3d, capacity: 8000, cost: 3, fixed_cost: 2000}
  - {id: railway, mode: rail, from: south-port, to: airport, transit: 1d, capacity: 4500, cost: 4}
  - {id: highway, mode: road, from: south-port, to: airport, transit: 8h, cost: 9}

routes:
  - {id: R1, from: N7, arcs: [D11], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R2, from: N7, arcs: [D11, D6], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R3, from: N3, arcs: [D3, D2], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R4, from: N3, arcs: [D3, D15], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R5, from: N3, arcs: [D3, D8, D12, D14], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R6, from: N9, arcs: [D15, D2], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R7, from: N3, arcs: [D4, D9, D10], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R8, from: N1, arcs: [D1], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R9, from: N1, arcs: [D1, D9, D10], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R10, from: N1, arcs: [D7], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R11, from: N7, arcs: [D13, D10], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R12, from: N7, arcs: [D14], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R13, from: N2, arcs: [D5], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R14, from: N3, arcs: [D4], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: R15, from: N3, arcs: [D3, D8], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: D2, from: N2, arcs: [D2], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: D6, from: N4, arcs: [D6], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: D8, from: N2, arcs: [D8], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: D15, from: N2, arcs: [D15], lots: [{volume: 4000}, {volume: 10000}, {volume: 20000}]}
  - {id: north, from: N9, arcs: [north-lane], lots: [{volume: 10000}, {volume: 20000}, {volume: 30000}]}
  - {id: south, from: N9, arcs: [south-lane], lots: [{volume: 10000, cost: 40000}, {volume: 20000, cost: 55000}]}
  - {id: upriver, from: north-port, arcs: [river], lots: [{volume: 2000}, {volume: 4000}]}
  - {id: direct-upriver, from: N9, arcs: [north-lane, river], lots: [{volume: 6000}]}
  - {id: airport-rail, from: south-port, arcs: [railway], lots: [{volume: 1500}]}
  - {id: airport-road, from: south-port, arcs: [highway], lots: [{volume: 500}]}

# The two ships of light-9.json.
committed:
  - {id: ship-1, route: north, product: kerosene, volume: 28800, departure: 2027-03-14T05:00:00-03:00}
  - {id: ship-2, route: north, product: naphtha, volume: 26900, departure: 2027-03-12T19:00:00-03:00}

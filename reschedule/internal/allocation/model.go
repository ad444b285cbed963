package allocation

import (
	"slices"

	"github.com/linefill/linefill/reschedule/internal/balance"
	"github.com/linefill/linefill/reschedule/internal/milp"
	"github.com/linefill/linefill/reschedule/internal/outlook"
	"github.com/linefill/linefill/state/network"
)

// lane is a line-up with the products that can be sent through it.
type lane struct {
	network.LineUp
	index    int
	products []int
}

// stream is one product on one lane.
type stream struct {
	lane    *lane
	product int
	sent    []milp.Var
}

// usage is what the lanes ask of one pipe, by period.
type usage struct {
	hours, pumped []milp.Expr
	// flushed is the linefill pushed out, by period, and parcels the same by parcel.
	flushed, parcels []milp.Expr
}

type model struct {
	*balance.Sheet
	streams []stream
	pipes   []usage
	// sending and receiving are the hours of runs at each site, by period.
	sending, receiving map[string][]milp.Expr
}

func listLanes(o *outlook.Outlook) (lanes []*lane, choices int) {
	sc := o.Scenario
	for i, lineUp := range sc.LineUps() {
		l := &lane{LineUp: lineUp, index: i}
		for p, product := range sc.Products {
			_, stored := o.Tank(l.From, product.ID)
			_, pumpable := sc.Rates(&l.LineUp, product.ID)
			barred := slices.ContainsFunc(l.Legs, func(leg network.Leg) bool { return !sc.Pipes[leg.Pipe].Allows(product.ID) })
			if stored && pumpable && !barred {
				l.products = append(l.products, p)
			}
		}
		lanes, choices = append(lanes, l), choices+len(l.products)
	}
	return lanes, choices
}

func build(o *outlook.Outlook, lanes []*lane, periods int) *model {
	m := &model{Sheet: balance.New(o, periods), sending: map[string][]milp.Expr{}, receiving: map[string][]milp.Expr{}}
	byPeriod := func() []milp.Expr { return make([]milp.Expr, periods) }
	for _, pipe := range o.Scenario.Pipes {
		m.pipes = append(m.pipes, usage{byPeriod(), byPeriod(), byPeriod(), make([]milp.Expr, len(pipe.Linefill))})
	}
	for id := range o.Sites {
		m.sending[id], m.receiving[id] = byPeriod(), byPeriod()
	}
	for _, l := range lanes {
		m.addLane(l)
	}
	one := 1
	for i, pipe := range o.Scenario.Pipes {
		m.limitHours(m.pipes[i].hours, &one)
		for j, parcel := range pipe.Linefill {
			m.Model.AtMost(m.pipes[i].parcels[j], parcel.Volume)
		}
	}
	for _, site := range o.Scenario.Sites {
		m.limitHours(m.sending[site.ID], site.MaxSends)
		m.limitHours(m.receiving[site.ID], site.MaxReceipts)
	}
	m.Close()
	return m
}

func (m *model) limitHours(hours []milp.Expr, atOnce *int) {
	for k, period := range m.Periods {
		if atOnce != nil {
			m.Model.AtMost(hours[k], float64(*atOnce)*period.Hours())
		}
	}
}

// addLane lets as much leave a lane in each period as enters it.
func (m *model) addLane(l *lane) {
	surplus := make([]milp.Expr, len(m.Periods))
	var fastest float64
	for _, p := range l.products {
		fastest = max(fastest, m.addStream(l, p, surplus))
	}
	for _, leg := range l.Legs {
		use := &m.pipes[leg.Pipe]
		for j, parcel := range m.Scenario.Pipes[leg.Pipe].Linefill {
			if _, stored := m.Tank(l.To, parcel.Product); !stored {
				continue
			}
			flushed := m.Volumes(0)
			m.Move(l.To, parcel.Product, 1, flushed, fastest)
			for k, v := range flushed {
				surplus[k].Add(-1, v)
				use.flushed[k].Add(1, v)
				use.parcels[j].Add(1, v)
			}
		}
	}
	for _, e := range surplus {
		m.Model.Equal(e, 0)
	}
}

// addStream adds one product's sends and deliveries, and returns its rate.
func (m *model) addStream(l *lane, p int, surplus []milp.Expr) float64 {
	sc, product := m.Scenario, m.Scenario.Products[p].ID
	rates, _ := sc.Rates(&l.LineUp, product)
	var price, length float64
	var limits outlook.Flows
	for _, leg := range l.Legs {
		price += sc.Pipes[leg.Pipe].VolumePrice(product, m.Weights[network.Volume])
		length += sc.Pipes[leg.Pipe].Volume
		limits = append(limits, m.Limits(leg, l.From)...)
	}
	sent := m.Volumes(price)
	m.streams = append(m.streams, stream{l, p, sent})
	m.Move(l.From, product, -1, sent, rates.Max)
	for k, period := range m.Periods {
		room := outlook.Throughput(rates.Max, period, limits)
		m.Model.SetBounds(sent[k], 0, room)
		surplus[k].Add(1, sent[k])
		hours := period.Hours() / max(room, trace)
		m.sending[l.From][k].Add(1/rates.Max, sent[k])
		m.receiving[l.To][k].Add(1/rates.Max, sent[k])
		for _, leg := range l.Legs {
			m.pipes[leg.Pipe].hours[k].Add(hours, sent[k])
			m.pipes[leg.Pipe].pumped[k].Add(1, sent[k])
		}
	}
	if _, stored := m.Tank(l.To, product); stored {
		delivered := m.deliver(sent, length/rates.Max)
		m.Move(l.To, product, 1, delivered, rates.Max)
		for k, v := range delivered {
			surplus[k].Add(-1, v)
		}
	}
	return rates.Max
}

// deliver lets what is sent, evenly over each period, arrive no sooner than transit hours later.
func (m *model) deliver(sent []milp.Var, transit float64) []milp.Var {
	delivered := m.Volumes(0)
	for k, period := range m.Periods {
		ahead := milp.Sum(delivered[:k+1]...)
		for j, earlier := range m.Periods[:k+1] {
			ahead.Add(-earlier.Overlap(outlook.Span{End: period.End - transit})/earlier.Hours(), sent[j])
		}
		m.Model.AtMost(ahead, 0)
	}
	return delivered
}

// refine adds what a first solution tells of linefill and interfaces.
func (m *model) refine(first *milp.Solution) {
	// Leaving linefill in must cost more than pumping can save, but less than a shortage.
	penalty := max(m.Weights[network.Shortage], m.Weights[network.Curtailment], 1) / 2
	for i, pipe := range m.Scenario.Pipes {
		var pumped, flushed milp.Expr
		for k := range m.Periods {
			pumped.AddExpr(1, m.pipes[i].pumped[k])
			flushed.AddExpr(1, m.pipes[i].flushed[k])
			due := pumped
			if first.Eval(pumped) >= pipe.Volume {
				due = milp.Expr{Constant: pipe.Volume}
			}
			shortfall := milp.Minus(due, flushed)
			shortfall.Add(-1, m.Model.Continuous(0, milp.Inf, penalty))
			m.Model.AtMost(shortfall, 0)
		}
	}
	for _, s := range m.streams {
		sent := milp.Sum(s.sent...)
		for _, leg := range s.lane.Legs {
			pipe := &m.Scenario.Pipes[leg.Pipe]
			inlet := pipe.Linefill[0]
			if !leg.Forward {
				inlet = pipe.Linefill[len(pipe.Linefill)-1]
			}
			if product := m.Scenario.Products[s.product].ID; product != inlet.Product {
				m.Model.AddCosts(m.InterfacePrice(product, inlet.Product)/max(first.Eval(sent), pipe.Volume/2), sent)
			}
		}
	}
}

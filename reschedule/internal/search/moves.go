package search

// operator is one kind of move, and how often it is tried: while the plan
// takes shape, once it has set, and on a step grid.
type operator struct {
	name       string
	apply      func(*plan, *lot)
	shares     [3]float64
	needsNoLot bool
}

const (
	shaping = iota
	polishing
	stepping
)

var operators = []operator{
	{"aim", (*plan).aim, [3]float64{20, 20, 20}, true},
	{"add", (*plan).add, [3]float64{2, 0, 4}, true},
	{"shift", (*plan).shift, [3]float64{6, 8, 8}, false},
	{"snap", (*plan).snap, [3]float64{2, 6, 3}, false},
	{"pace", (*plan).pace, [3]float64{2, 5, 1}, false},
	{"seam", (*plan).seam, [3]float64{1, 4, 0}, false},
	{"slide", (*plan).slide, [3]float64{1, 2, 3}, false},
	{"resize", (*plan).resize, [3]float64{10, 14, 10}, false},
	{"drop", (*plan).drop, [3]float64{4, 2, 4}, false},
	{"trade", (*plan).trade, [3]float64{4, 6, 5}, false},
	{"transfer", (*plan).transfer, [3]float64{16, 14, 8}, false},
	{"relay", (*plan).relay, [3]float64{4, 6, 4}, false},
	{"align", (*plan).align, [3]float64{3, 3, 1}, false},
	{"recast", (*plan).recast, [3]float64{8, 2, 6}, false},
	{"split", (*plan).split, [3]float64{2, 3, 5}, false},
	{"relocate", (*plan).relocate, [3]float64{2, 1, 3}, false},
	{"swap", (*plan).swap, [3]float64{4, 2, 4}, false},
	{"merge", (*plan).merge, [3]float64{6, 5, 4}, false},
	{"reroute", (*plan).reroute, [3]float64{20, 8, 2}, false},
	{"exchange", (*plan).exchange, [3]float64{4, 1, 0}, false},
	{"rezip", (*plan).rezip, [3]float64{1, 1, 10}, false},
}

// wheel holds each operator in proportion to its share, so that one draw picks a move.
func (m *Model) wheel(stage int) []*operator {
	if m.step > 1 {
		stage = stepping
	}
	var wheel []*operator
	add := func(op *operator, share float64) {
		for range int(tune(op.name, share)) {
			wheel = append(wheel, op)
		}
	}
	for i := range operators {
		add(&operators[i], operators[i].shares[stage])
	}
	if len(m.nominations) > 0 {
		add(&operator{name: "steer", apply: (*plan).steer}, 4)
	}
	if m.agreed != nil {
		add(&operator{name: "restore", apply: (*plan).restore, needsNoLot: true}, 10)
	}
	return wheel
}

// propose makes one random move, which may turn out to be none.
func (p *plan) propose() *operator {
	op := pick(&p.dice, p.wheels[p.stage])
	if op.needsNoLot {
		op.apply(p, nil)
	} else if l := p.anyLot(); l != nil {
		op.apply(p, l)
	}
	return op
}

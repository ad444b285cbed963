package search

// operator is one kind of move and how often it is tried, in continuous time and on a step grid.
type operator struct {
	name           string
	apply          func(*plan, *lot)
	smooth, onGrid float64
	needsNoLot     bool
}

var operators = []operator{
	{"aim", (*plan).aim, 20, 20, true},
	{"add", (*plan).add, 2, 4, true},
	{"shift", (*plan).shift, 8, 8, false},
	{"snap", (*plan).snap, 6, 3, false},
	{"pace", (*plan).pace, 4, 1, false},
	{"seam", (*plan).seam, 3, 0, false},
	{"slide", (*plan).slide, 2, 3, false},
	{"resize", (*plan).resize, 10, 10, false},
	{"drop", (*plan).drop, 3, 4, false},
	{"trade", (*plan).trade, 5, 5, false},
	{"transfer", (*plan).transfer, 10, 8, false},
	{"relay", (*plan).relay, 4, 4, false},
	{"align", (*plan).align, 3, 1, false},
	{"recast", (*plan).recast, 5, 6, false},
	{"split", (*plan).split, 3, 5, false},
	{"relocate", (*plan).relocate, 3, 3, false},
	{"swap", (*plan).swap, 4, 4, false},
	{"merge", (*plan).merge, 5, 4, false},
	{"steer", (*plan).steer, 0, 0, false},
	{"reroute", (*plan).reroute, 6, 2, false},
	{"rezip", (*plan).rezip, 1, 10, false},
}

// wheel holds each operator in proportion to its share, so that one draw picks a move.
func (m *Model) wheel() []*operator {
	var wheel []*operator
	for i := range operators {
		op := &operators[i]
		share := op.smooth
		if m.step > 1 {
			share = op.onGrid
		}
		for range int(tune(op.name, share)) {
			wheel = append(wheel, op)
		}
	}
	if m.agreed != nil {
		for range 8 {
			wheel = append(wheel, &operator{name: "restore", apply: (*plan).restore, needsNoLot: true})
		}
	}
	return wheel
}

// propose makes one random move, which may turn out to be none.
func (p *plan) propose() *operator {
	op := pick(&p.dice, p.wheel)
	if op.needsNoLot {
		op.apply(p, nil)
	} else if l := p.anyLot(); l != nil {
		op.apply(p, l)
	}
	return op
}

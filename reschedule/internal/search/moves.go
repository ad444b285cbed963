package search

// operator is one kind of move, and how often it is tried in each stage.
type operator struct {
	move   func(*plan)
	shares [3]int
}

// Stages: while the plan takes shape, once it has set, and throughout on a step grid.
const (
	shaping = iota
	polishing
	stepping
)

var operators = []operator{
	{(*plan).aim, [3]int{26, 20, 20}},
	{(*plan).add, [3]int{1, 0, 4}},
	{onLot((*plan).shift), [3]int{4, 8, 8}},
	{onLot((*plan).snap), [3]int{1, 6, 3}},
	{onLot((*plan).pace), [3]int{4, 5, 1}},
	{onLot((*plan).seam), [3]int{1, 4, 0}},
	{onLot((*plan).slide), [3]int{1, 2, 3}},
	{onLot((*plan).resize), [3]int{10, 14, 10}},
	{onLot((*plan).drop), [3]int{3, 2, 4}},
	{onLot((*plan).trade), [3]int{6, 6, 5}},
	{onLot((*plan).transfer), [3]int{16, 14, 8}},
	{onLot((*plan).relay), [3]int{4, 6, 4}},
	{onLot((*plan).align), [3]int{3, 3, 1}},
	{onLot((*plan).recast), [3]int{14, 2, 6}},
	{onLot((*plan).split), [3]int{2, 3, 5}},
	{onLot((*plan).relocate), [3]int{2, 1, 3}},
	{onLot((*plan).swap), [3]int{4, 2, 4}},
	{onLot((*plan).merge), [3]int{9, 5, 4}},
	{onLot((*plan).reroute), [3]int{20, 8, 2}},
	{onLot((*plan).exchange), [3]int{6, 1, 0}},
	{onLot((*plan).rezip), [3]int{0, 1, 10}},
}

// onLot makes a move on a random lot.
func onLot(move func(*plan, *lot)) func(*plan) {
	return func(p *plan) {
		if l := p.anyLot(); l != nil {
			move(p, l)
		}
	}
}

// wheel holds each move in proportion to its share, so that one draw picks one.
func (m *Model) wheel(stage int) []func(*plan) {
	if m.step > 1 {
		stage = stepping
	}
	var wheel []func(*plan)
	add := func(move func(*plan), share int) {
		for range share {
			wheel = append(wheel, move)
		}
	}
	for _, op := range operators {
		add(op.move, op.shares[stage])
	}
	if len(m.nominations) > 0 {
		add(onLot((*plan).steer), 4)
	}
	if m.agreed != nil {
		add((*plan).restore, 10)
	}
	return wheel
}

// propose makes one random move, which may turn out to be none.
func (p *plan) propose() { pick(&p.dice, p.wheels[p.stage])(p) }

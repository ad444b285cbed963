package search

import "slices"

// rezip treats a stretch of one line-up as two sequences, when it pumps and
// what it pumps, and changes one while keeping the other. What leaves a long
// pipe depends on the volume behind it, so either change alone disturbs little.
func (p *plan) rezip(l *lot) {
	u := l.service.lineUp
	if u == nil {
		return
	}
	p.times, p.batches = p.times[:0], p.batches[:0]
	for count := 2 + p.dice.below(8); count > 0 && l != nil && l.service.lineUp == u && p.movable(l); count-- {
		next := p.neighbour(l, l.service.lane, 1)
		o := p.lift(l)
		if last := len(p.times) - 1; last >= 0 && p.timesEnd == o.start && p.times[last].rate == o.rate {
			p.times[last].volume += o.volume
		} else {
			p.times = append(p.times, o)
		}
		if last := len(p.batches) - 1; last >= 0 && p.batches[last].service == o.service {
			p.batches[last].volume += o.volume
		} else {
			p.batches = append(p.batches, o)
		}
		p.timesEnd, l = l.end, next
	}
	if len(p.batches) > 1 && !p.dice.oneIn(3) {
		p.reorder()
	} else {
		p.retime()
	}
	p.zip()
}

// reorder moves one batch to another place, or some of its volume to another batch.
func (p *plan) reorder() {
	from, to := p.dice.below(len(p.batches)), p.dice.below(len(p.batches)-1)
	moved := p.batches[from]
	if p.dice.oneIn(2) {
		if to >= from {
			to++
		}
		by := min(moved.volume, p.amount(moved.service))
		p.batches[from].volume -= by
		p.batches[to].volume += by
		return
	}
	p.batches = slices.Delete(p.batches, from, from+1)
	if to >= from {
		to++
	}
	p.batches = slices.Insert(p.batches, to, moved)
}

// retime moves pumping time from one slot to another, or drops or adds some along with a batch's volume.
func (p *plan) retime() {
	from, to := &p.times[p.dice.below(len(p.times))], &p.times[p.dice.below(len(p.times))]
	batch := &p.batches[p.dice.below(len(p.batches))]
	by := min(from.volume, p.amount(from.service))
	switch p.dice.below(3) {
	case 0:
		p.stretch(from, -by)
		p.stretch(to, by)
	case 1:
		by = min(by, batch.volume)
		p.stretch(from, -by)
		batch.volume -= by
	default:
		p.stretch(to, by)
		batch.volume += by
	}
}

func (p *plan) stretch(slot *order, by float64) {
	if slot.volume += by; p.dice.oneIn(2) {
		slot.start -= second(by/slot.rate + 0.5*by/max(by, -by))
	}
}

// zip lays the batches over the slots.
func (p *plan) zip() {
	batches, free := p.batches, p.floor
	for _, slot := range p.times {
		slot.start = max(slot.start, free)
		for slot.volume > dust && len(batches) > 0 {
			o := slot
			o.service, o.label, o.volume = batches[0].service, batches[0].label, min(slot.volume, batches[0].volume)
			p.puts = 0
			if placed := p.put(o, delaying); placed != nil {
				slot.start, free = placed.end, placed.end
			}
			slot.volume -= o.volume
			if batches[0].volume -= o.volume; batches[0].volume <= dust {
				batches = batches[1:]
			}
		}
	}
}

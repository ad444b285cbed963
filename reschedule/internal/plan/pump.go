package plan

import (
	"math"
	"slices"

	"github.com/linefill/linefill/reschedule/internal/model"
)

// Outcome is what a lot does given the contents of its pipes.
type Outcome struct {
	Lines   []model.Linefill
	Entries []model.Entry
	cost    float64
}

// LineBefore is a pipe as a lot that starts at t finds it.
func (p *Plan) LineBefore(pipe int32, t model.Second) *model.Linefill {
	stays := p.Lanes[pipe]
	at := stays.FirstEndingAfter(t)
	if at == 0 {
		return &p.Pipes[pipe].Initial
	}
	previous := stays[at-1].Lot
	for i := range previous.Service.Legs {
		if previous.Service.Legs[i].Pipe == pipe {
			return &previous.Now.Lines[i]
		}
	}
	panic("plan: a lot is on a pipe outside its line-up")
}

// pump pushes a lot through its pipes and records the outcome in l.Now.
func (p *Plan) pump(l *Lot) {
	s, out := l.Service, l.Now
	out.Entries, out.cost = out.Entries[:0], 0
	p.leeway = model.Tolerance / 2
	if l.verbatim {
		p.leeway = model.Tolerance - model.Trace
	}
	for len(out.Lines) < len(s.Legs) {
		out.Lines = append(out.Lines, model.Linefill{})
	}
	for i, leg := range s.Legs {
		before, after := p.LineBefore(leg.Pipe, l.Start), &out.Lines[i]
		after.Resume(before, leg.Forward)
		after.Pumped, after.IdleSince = true, before.IdleSince
		after.Progress = before.Progress
		if p.HasBatchSizes {
			p.carryBatch(l, i, before, after)
		}
		if s.Closing {
			p.stand(out, leg.Pipe, after, l.Start)
			return
		}
		if before.Forward != leg.Forward {
			out.cost += p.Prices.Reversal
			if rested := before.IdleSince + p.ReversalPause; before.Pumped && p.ReversalPause > 0 && l.Start < rested {
				p.breachOver(out, leg.Pipe, model.TooSoon, float64(l.Start), float64(rested), float64(rested-l.Start)*l.Rate)
			}
		}
		if before.Pumped && l.Start >= before.IdleSince+model.Slack {
			out.cost += p.Prices.Stop
		}
	}
	if s.LineUp == nil {
		return
	}
	if l.Start < p.clearUntil {
		p.priceOpening(l)
	}
	for _, run := range l.segments {
		p.pumpRun(s, out, run)
	}
	if l.End < p.clearUntil {
		p.priceClosing(l)
	}
}

func (p *Plan) pumpRun(s *model.Service, out *Outcome, run Segment) {
	p.arriving = append(p.arriving[:0], model.Parcel{Grade: s.Grade, Volume: run.volume})
	arriving, leaving := p.arriving, p.leaving
	pace := float64(run.until-run.since) / run.volume
	if len(p.Sequenced) > 0 {
		p.followSequence(s, out, run)
	}
	for i := range s.Legs {
		leg, n := &s.Legs[i], &out.Lines[i]
		if p.HasHydraulics {
			p.drive(out, s, leg, n, arriving, run)
		}
		if p.HasStandingLimits {
			p.cool(out, leg, n, run)
		}
		n.IdleSince, leaving = run.until, leaving[:0]
		t := float64(run.since)
		for _, in := range arriving {
			p.enter(out, leg.Pipe, n, in, t)
			leaving = n.Expel(in.Volume, leaving)
			t += in.Volume * pace / leg.Share
		}
		n.JustLeft = 0
		if run.until < p.clearUntil {
			p.noteLeft(n, leaving)
		}
		if i == len(s.Legs)-1 {
			p.deliver(out, leg, leaving, run, 1)
		} else if leg.Gain != 1 {
			p.deliver(out, leg, leaving, run, 1-leg.Gain)
			if leg.Gain < 1 && p.Sites[leg.Exit].InterfaceMargin > 0 && len(leaving) > 0 {
				p.keepMargin(out, leg, i, leaving, run)
			}
			for j := range leaving {
				leaving[j].Volume *= leg.Gain
			}
		}
		arriving, leaving = leaving, arriving
	}
	p.arriving, p.leaving = arriving, leaving
}

// enter admits a parcel to a pipe at time t, pricing the interface and noting what is barred.
func (p *Plan) enter(out *Outcome, index int32, n *model.Linefill, in model.Parcel, t float64) {
	pipe, product := &p.Pipes[index], p.ProductOf[in.Grade]
	barred := !pipe.Allowed[product]
	if nominated := p.NominationOf(in.Grade); nominated != nil && !nominated.MayEnter(index) {
		barred = true
	}
	if barred {
		p.breach(out, index, t, in.Volume)
	}
	held := n.Contents()
	if ahead := p.ProductOf[held[len(held)-1].Grade]; ahead != product {
		c := p.Contact(ahead, product)
		out.cost += c.Price
		if c.Transmix >= 0 {
			out.cost += p.Prices.Transmix * c.Transmix
		} else {
			out.cost += p.Prices.Transmix * pipe.Transmix
		}
		if p.clashes(pipe, held, product) {
			p.breach(out, index, t, 0)
		}
	}
	n.Admit(in.Grade, in.Volume)
}

// clashes reports whether a product is incompatible with what lies within a plug of a pipe's inlet.
func (p *Plan) clashes(pipe *model.Pipe, held []model.Parcel, product int32) bool {
	depth := 0.0
	for _, parcel := range slices.Backward(held) {
		if p.Contact(p.ProductOf[parcel.Grade], product).Clash {
			return true
		}
		depth += parcel.Volume
		if depth >= pipe.PlugVolume-model.Trace {
			break
		}
	}
	return false
}

// breach notes a broken rule in a pipe. Its size shows the search the way out.
func (p *Plan) breach(out *Outcome, pipe int32, t, volume float64) {
	p.breachOver(out, pipe, model.Breached, t, t, volume)
}

func (p *Plan) breachOver(out *Outcome, pipe, tag int32, since, until, volume float64) {
	out.Entries = append(out.Entries, model.Entry{Account: p.Pipes[pipe].Account, Tag: tag, Since: since, Until: until, Rate: p.BreachBase() + volume})
}

// BreachBase is the size of a broken rule in a pipe, before the volume that breaks it.
func (p *Plan) BreachBase() float64 { return p.Scale.Lot * p.Params.Faults.Pipe }

// deliver posts share of the parcels that leave a leg to the tanks at its end.
func (p *Plan) deliver(out *Outcome, leg *model.Leg, parcels []model.Parcel, run Segment, share float64) {
	rate, t := run.rate()*leg.Share, float64(run.since)
	for i, arrived := range parcels {
		until := float64(run.until)
		if i < len(parcels)-1 {
			until = min(until, t+arrived.Volume/rate)
		}
		tank, nominated := p.TankOf(leg.Exit, p.ProductOf[arrived.Grade]), p.NominationOf(arrived.Grade)
		if tank == model.None || nominated != nil && share != 1 && !nominated.Strippable() {
			p.breach(out, leg.Pipe, t, arrived.Volume)
			t = until
			continue
		}
		out.Entries = append(out.Entries, model.Entry{Account: tank, Tag: model.ByPipe, Since: t, Until: until, Rate: rate * share})
		if nominated != nil && share > 0 {
			out.Entries = append(out.Entries, model.Entry{Account: nominated.Account, Tag: leg.Exit, Since: t, Until: until, Rate: rate * share})
		}
		if p.DueAccounts != nil && p.DueAccounts[tank] != model.None && share > 0 {
			out.Entries = append(out.Entries, model.Entry{Account: p.DueAccounts[tank], Since: t, Until: until, Rate: rate * share})
		}
		t = until
	}
}

// carryBatch continues the pipe's open batch with the lot, or prices its size and closes it.
func (p *Plan) carryBatch(l *Lot, leg int, before, after *model.Linefill) {
	after.BatchOf, after.Batch = model.None, 0
	if leg == 0 && !l.Service.Closing {
		after.BatchOf, after.Batch = p.ProductOf[l.Service.Grade], l.Volume
	}
	if before.BatchOf == model.None {
		return
	}
	if before.BatchOf == after.BatchOf && before.Forward == after.Forward {
		after.Batch += before.Batch
		return
	}
	product := &p.Scenario.Products[before.BatchOf]
	l.Now.cost += p.Prices.SmallBatch * max(0, product.MinBatch-before.Batch)
	l.Now.cost += p.Prices.OddBatch * math.Abs(model.StandardSize(product, before.Batch)-before.Batch)
}

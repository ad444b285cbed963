package trunk

import "math"

// span is one batch passing one point at a steady rate.
type span struct {
	start, end, rate float64
	cargo
}

// cargo says which batch flows, and which run pushes it.
type cargo struct {
	batch int32
	// origin is the segment in which the run begins. What it injects there is only kept where the
	// model is byRun, so that elsewhere more spans can be joined.
	origin, product int16
}

func (s *span) volume() float64 { return s.rate * (s.end - s.start) }

// appendSpan adds a span to a list, or lengthens the last one.
func appendSpan(spans []span, start, end, rate float64, c cargo) []span {
	n := len(spans)
	if n > 0 {
		if last := &spans[n-1]; last.cargo == c && last.end == start && math.Abs(last.rate-rate) < instant {
			last.end = end
			return spans
		}
	}
	return append(spans, span{start, end, rate, c})
}

// parcel is the volume of one batch that is in a segment at the start, or enters it later.
type parcel struct {
	batch  int
	volume float64
}

func appendParcel(parcels []parcel, b int, volume float64) []parcel {
	if n := len(parcels) - 1; n >= 0 && parcels[n].batch == b {
		parcels[n].volume += volume
		return parcels
	}
	return append(parcels, parcel{b, volume})
}

// breach is the worst fault of one part of a plan: when it is, and the batch concerned.
type breach struct {
	window
	batch  int
	volume float64
	// excess is how many times too fast the flow is, where that is the fault.
	excess float64
}

// tally is a price with the worst fault in it.
type tally struct {
	price
	breach breach
}

// breaks books a fault that counts however small it is.
func (t *tally) breaks(s *span, volume, excess float64) { t.spills(s, volume+2*negligible, excess) }

// spills books a fault for which the simulator has its tolerance of volume.
func (t *tally) spills(s *span, volume, excess float64) {
	t.fault += volume
	if volume > t.breach.volume {
		t.breach = breach{window{s.start, s.end}, int(s.batch), volume, excess}
	}
}

// rateOrZero is 0 for no span.
func (s *span) rateOrZero() float64 {
	if s == nil {
		return 0
	}
	return s.rate
}

package flow

import (
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

// readLegs works out the volume through each pipe of a run: that of the pipe
// before, less what is stripped between them, plus what is injected.
func (sim *simulation) readLegs(r *run) {
	r.legs = make([]leg, len(r.lineUp.Legs))
	for i, l := range r.lineUp.Legs {
		r.legs[i].Leg = l
	}
	for _, tap := range r.Strips {
		if l := sim.tappedLeg(r, tap, "strip", func(s *network.Site) bool { return s.Strip }); l != nil {
			l.stripped += tap.Volume
		}
	}
	for _, tap := range r.Injections {
		if l := sim.tappedLeg(r, tap, "inject", func(s *network.Site) bool { return s.Inject }); l != nil {
			l.injected += tap.Volume
		}
	}
	volume := r.Volume
	for i := range r.legs {
		l := &r.legs[i]
		l.volume = volume
		if l.stripped > 0 && l.stripped > volume+l.injected-dust {
			sim.runFault("tap.volume", r, r.span, "a strip of %s leaves nothing to flow on", sim.amount(l.stripped))
			l.stripped = 0
		}
		volume += l.injected - l.stripped
	}
}

// tappedLeg finds the leg that ends at a tap's site, or nil if the tap makes no sense.
func (sim *simulation) tappedLeg(r *run, tap schedule.Tap, verb string, equipped func(*network.Site) bool) *leg {
	if !usableVolume(tap.Volume) {
		sim.runFault("tap.volume", r, r.span, "the volume to %s at %s is not above zero", verb, tap.Site)
		return nil
	}
	for i := range len(r.legs) - 1 {
		if _, end := sim.sc.Ends(r.legs[i].Leg); end == tap.Site {
			if site, exists := sim.sites[end]; !exists || !equipped(&sim.sc.Sites[site]) {
				sim.runFault("tap.site", r, r.span, "%s cannot %s", tap.Site, verb)
			}
			return &r.legs[i]
		}
	}
	sim.runFault("tap.site", r, r.span, "it does not pass through %s, so cannot %s there", tap.Site, verb)
	return nil
}

// tap strips and injects at the far end of a leg, and scales the passing
// parcels to the flow of the next one.
func (sim *simulation) tap(r *run, l leg, passing []passage) {
	if l.stripped == 0 && l.injected == 0 {
		return
	}
	_, site := sim.sc.Ends(l.Leg)
	var nominated breach
	for i := range passing {
		p := &passing[i]
		if l.stripped > 0 {
			sim.move(site, p.Product, move{p.span, l.stripped / r.length(), byRun, r.Batch})
		}
		if l.injected > 0 {
			sim.move(site, p.Product, move{p.span, -l.injected / r.length(), byRun, r.Batch})
		}
		if sim.consignment(p.Parcel) != nil {
			nominated.add(sim.future(p.span), (l.stripped+l.injected)/r.length(), r.Batch)
		}
		p.Volume *= (l.volume + l.injected - l.stripped) / l.volume
	}
	if nominated.broken() {
		sim.runFault("tap.nomination", r, nominated.during, "it taps a nominated batch as that passes %s", site)
	}
}

package flow

import "github.com/linefill/linefill/state/network"

func (sim *simulation) checkSharedCapacity() {
	for i := range sim.sc.Sites {
		site := &sim.sc.Sites[i]
		for _, group := range site.SharedCapacity {
			var members [][]stretch
			for _, product := range group.Products {
				if tank, exists := sim.tanks[tankKey{site.ID, product}]; exists {
					members = append(members, sim.levels[tank])
				}
			}
			sim.checkGroup(site.ID, group, jointCurve(members, sim.horizon))
		}
	}
}

// jointCurve adds up stock curves, each of which covers the whole horizon.
func jointCurve(members [][]stretch, horizon float64) []stretch {
	var joint []stretch
	for now := 0.0; now < horizon; {
		sum := stretch{span: span{now, horizon}}
		for i := range members {
			for members[i][0].end <= now {
				members[i] = members[i][1:]
			}
			part := members[i][0]
			sum.end = min(sum.end, part.end)
			sum.from += part.from + part.slope*(now-part.start)
			sum.slope += part.slope
			sum.scheduled += part.scheduled
		}
		sum.to = sum.from + sum.slope*sum.length()
		joint = append(joint, sum)
		now = sum.end
	}
	return joint
}

// checkGroup prices the joint stock above a shared capacity as band. Only the
// part of a rise above it that the schedule causes is a fault: production
// cannot be helped.
func (sim *simulation) checkGroup(site string, group network.SharedCapacity, joint []stretch) {
	var excess breach
	for _, part := range joint {
		sim.charge(network.Band, areaAbove(part.from-group.Capacity, part.to-group.Capacity, part.length()))
		if part.slope > 0 && part.to > group.Capacity {
			above := span{part.start + max(0, group.Capacity-part.from)/part.slope, part.end}
			excess.add(sim.future(above), min(part.slope, part.scheduled), "")
		}
	}
	if excess.broken() {
		sim.fault("tank.shared", excess.during, "", "%s is sent above the shared capacity %s at %s, from %s",
			sim.amount(excess.volume), group.ID, site, sim.clock(sim.time(excess.during.start)))
	}
}

package search

import "github.com/linefill/linefill/state/network"

// Tags of a pipe's entries.
const (
	breached int32 = iota
	cooled
)

// pipeBook holds what may not happen in a pipe, and the time that it stands cold.
type pipeBook struct {
	model *Model
	pipe  int32
}

func (k *pipeBook) home() int32 { return k.model.pipes[k.pipe].from }

func (k *pipeBook) price(entries []entry, _ *workspace, first *breach) bill {
	var b bill
	for _, e := range entries {
		if e.tag == cooled {
			b.cost += k.model.weights[network.CoolingHour] * (e.until - e.since) / hour
		} else {
			b.fault += e.rate
			first.note(breach{e.since, e.ledger, 0, breached})
		}
	}
	return b
}

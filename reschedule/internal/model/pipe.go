package model

import (
	"math"

	"github.com/linefill/linefill/state/network"
)

// Tags of a pipe's entries. All but Cooled are faults, whose size is the entry's Rate.
const (
	Breached int32 = iota
	Cooled
	// OutOfSequence is an injection against the pipe's sequence.
	OutOfSequence
	// InMargin is a strip at the pipe's end that must pause for the entry's period.
	InMargin
	// TooFast is a flow above what the pipe's contents allow.
	TooFast
	// TooSoon is a reversal that must wait until the entry's end.
	TooSoon
)

// PipeRules holds what may not happen in a pipe, and the time that it stands cold.
type PipeRules struct {
	model *Model
	Pipe  int32
}

// Home is the site at which the pipe begins.
func (k *PipeRules) Home() int32 { return k.model.Pipes[k.Pipe].FromSite }

// Price adds up the breaches and the hours stood cold.
func (k *PipeRules) Price(entries []Entry, _ *Workspace, first *Breach) Bill {
	var b Bill
	for _, e := range entries {
		if e.Tag == Cooled {
			b.Cost += k.model.weights[network.CoolingHour] * (e.Until - e.Since) / Hour
		} else {
			b.Fault += e.Rate
			first.Note(Breach{e.Since, e.Account, 0, e.Tag})
		}
	}
	return b
}

// StandardSize is the product's batch size nearest to volume, or volume if it has none.
func StandardSize(product *network.Product, volume float64) float64 {
	nearest := volume
	for i, size := range product.BatchSizes {
		if i == 0 || math.Abs(size-volume) < math.Abs(nearest-volume) {
			nearest = size
		}
	}
	return nearest
}

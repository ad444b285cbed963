package flow

import (
	"math"

	"github.com/linefill/linefill/state/network"
)

// extendBatch adds a run to the batch that is open in its nth pipe, or ends
// that batch. A batch is a pipe's consecutive runs that begin in it with one
// product and direction; pauses do not end it.
func (sim *simulation) extendBatch(ln *line, r *run, n int) {
	begins := n == 0
	if !begins || r.Product != ln.batch.Product || r.legs[n].Forward != ln.heading {
		sim.priceBatch(ln.batch)
		ln.batch = network.Parcel{}
	}
	if begins {
		ln.batch = network.Parcel{Product: r.Product, Volume: ln.batch.Volume + r.Volume, Batch: r.Batch}
	}
}

// priceBatch charges a finished batch for being small, and for being no standard size.
func (sim *simulation) priceBatch(batch network.Parcel) {
	if batch.Volume <= 0 {
		return
	}
	product := sim.products[batch.Product]
	if short := product.MinBatch - batch.Volume; short > volumeTolerance {
		sim.charge(network.SmallBatch, short)
	}
	off := math.Inf(1)
	for _, size := range product.BatchSizes {
		off = min(off, math.Abs(batch.Volume-size))
	}
	if len(product.BatchSizes) > 0 && off > volumeTolerance {
		sim.charge(network.OddBatch, off)
	}
}

package search

import (
	"math"
	"math/bits"
)

// dice is a wyrand generator, small enough to inline in the inner loop.
type dice struct{ state uint64 }

func (d *dice) next() uint64 {
	d.state += 0xa0761d6478bd642f
	high, low := bits.Mul64(d.state, d.state^0xe7037ed1a0b428db)
	return high ^ low
}

// below is uniform in [0, n).
func (d *dice) below(n int) int {
	high, _ := bits.Mul64(d.next(), uint64(n))
	return int(high)
}

// unit is uniform in [0, 1).
func (d *dice) unit() float64 { return float64(d.next()>>11) / (1 << 53) }

func (d *dice) oneIn(n int) bool { return d.below(n) == 0 }

// spread is roughly log-uniform over the given number of halvings below most.
func (d *dice) spread(most float64, halvings int) float64 {
	return most * (1 + d.unit()) / float64(uint64(2)<<d.below(halvings))
}

// signed returns x or -x.
func (d *dice) signed(x float64) float64 {
	if d.next()&1 == 0 {
		return -x
	}
	return x
}

// exponential has mean 1.
func (d *dice) exponential() float64 { return -math.Log(1 - d.unit()) }

func pick[T any](d *dice, from []T) T { return from[d.below(len(from))] }

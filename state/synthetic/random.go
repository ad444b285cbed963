package synthetic

import (
	"math"
	"math/rand/v2"
)

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

// some picks up to count distinct items.
func some[T any](random *rand.Rand, from []T, count int) []T {
	var picked []T
	for _, i := range random.Perm(len(from))[:min(count, len(from))] {
		picked = append(picked, from[i])
	}
	return picked
}

func between(random *rand.Rand, low, high float64) float64 { return low + (high-low)*random.Float64() }

func chance(random *rand.Rand, probability float64) bool { return random.Float64() < probability }

// figures rounds to three significant figures, as people would write a number.
func figures(value float64) float64 {
	if value == 0 {
		return 0
	}
	return roundTo(value, math.Pow10(int(math.Floor(math.Log10(math.Abs(value))))-2))
}

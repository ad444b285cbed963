package state

import (
	"slices"
	"time"
)

// series is the measurements of one thing, in time order. Only the latest
// decides what is there now; the others shape the past. So once there are too
// many, only the last in each slot of time is kept, and the slots double in
// length as needed. What is left does not depend on the order of arrival.
type series[T any] struct {
	Samples []sample[T]   `json:"samples"`
	Slot    time.Duration `json:"slot_ns,omitempty"`
}

type sample[T any] struct {
	At    time.Time `json:"at"`
	Value T         `json:"value"`
}

// with is a new series of at most limit samples that has this one too.
func (s series[T]) with(at time.Time, value T, limit int) series[T] {
	i := len(s.Samples)
	for i > 0 && s.Samples[i-1].At.After(at) {
		i--
	}
	s.Samples = slices.Concat(s.Samples[:i], []sample[T]{{at.UTC(), value}}, s.Samples[i:])
	for s.thin(); len(s.Samples) > limit; s.thin() {
		s.Slot = max(time.Second, 2*s.Slot)
	}
	return s
}

func (s *series[T]) thin() {
	slot := int64(max(1, s.Slot))
	kept := s.Samples[:0]
	for i, this := range s.Samples {
		if i+1 == len(s.Samples) || s.Samples[i+1].At.UnixNano()/slot != this.At.UnixNano()/slot {
			kept = append(kept, this)
		}
	}
	s.Samples = kept
}

// endsAfter reports whether a later measurement than one at t is known.
func (s series[T]) endsAfter(t time.Time) bool {
	return len(s.Samples) > 0 && s.Samples[len(s.Samples)-1].At.After(t)
}

// forget drops the samples up to t from each series, and the series left empty.
func forget[K comparable, T any](all map[K]series[T], t time.Time) {
	for key, s := range all {
		first := slices.IndexFunc(s.Samples, func(one sample[T]) bool { return one.At.After(t) })
		if first < 0 {
			delete(all, key)
		} else {
			all[key] = series[T]{Samples: s.Samples[first:]}
		}
	}
}

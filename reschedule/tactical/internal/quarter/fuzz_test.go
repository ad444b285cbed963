package quarter

import (
	"math"
	"testing"

	"github.com/linefill/linefill/reschedule/tactical/internal/outlook"
)

// FuzzOutlook holds that whatever the reader accepts can be laid out and priced.
func FuzzOutlook(f *testing.F) {
	f.Add([]byte(example + "committed: [{route: ad, product: lpg, volume: 5, departure: 2027-07-30T00:00:00Z}]\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := outlook.Parse("fuzz.yaml", data)
		if err != nil {
			return
		}
		q := New(file, file.Start, file.MonthCount())
		for _, given := range file.Committed {
			lot, possible := q.NewLot(given)
			if !possible {
				t.Fatalf("the reader accepted the lot %v", given)
			}
			q.Commit(lot)
		}
		lots := q.Committed
		offers, _ := q.Offers()
		for _, offer := range offers[:min(len(offers), 20)] {
			lots = append(lots, offer.Lot)
		}
		if cost := q.Price(Simulate(lots), q.Days).Total(); math.IsNaN(cost) || math.IsInf(cost, 0) || cost < 0 {
			t.Fatalf("the cost is %v", cost)
		}
	})
}

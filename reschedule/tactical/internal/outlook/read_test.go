package outlook

import (
	"strings"
	"testing"
)

const sound = `format: 1
name: test
start: 2027-08-01T00:00:00Z
products: [{id: diesel}, {id: jet}]
sites: [{id: refinery}, {id: harbour}, {id: island}]
tanks:
  - {site: refinery, product: diesel, stock: 10, min: 5, capacity: 20}
  - {site: harbour, product: diesel, stock: 10}
  - {site: island, product: diesel, stock: 10}
demand: [{site: island, product: diesel, volume: 5, month: 2027-09}]
arcs:
  - {id: line, mode: pipe, from: refinery, to: harbour, volume: 8000, rate: 125}
  - {id: lane, mode: ship, from: harbour, to: island, transit: 2d}
routes:
  - {id: out, from: refinery, arcs: [line, lane], lots: [{volume: 1000}]}
committed: [{route: out, product: diesel, volume: 700, departure: 2027-07-30T00:00:00Z}]
`

func TestProblemsNameTheLineAndTheKey(t *testing.T) {
	if _, err := Parse("q.yaml", []byte(sound)); err != nil {
		t.Fatal(err)
	}
	for _, test := range [][]string{
		{"format: 1", "format: 2", "q.yaml:1", "reads format 1"},
		{"name: test", "name: test\nsub_period: 36h", "q.yaml:3", "sub_period", "whole days"},
		{"name: test", "name: test\nmonths: 25", "q.yaml:3", "months"},
		{"name: test", "name: test\ntimezone: Mars/Olympus", "q.yaml:3", "time zone"},
		{"name: test", "name: test\nphysical_penalty: -1", "q.yaml:3", "physical_penalty"},
		{"name: test", "name: test\ngroups: [{site: island, products: [diesel, jet]}]", "groups[0].products[1]", "no tank"},
		{"{id: jet}", "{id: diesel}", "q.yaml:4", "defined twice"},
		{"capacity: 20", "capcity: 20", "q.yaml:7", `"capacity"`},
		{"capacity: 20", "capacity: 4", "q.yaml:7", "capacity 4 is below min 5"},
		{"capacity: 20", "capacity: 20, by_month: [{month: 2027-09, heel: 30}]", "by_month[0]", "capacity 20 is below heel 30"},
		{"site: harbour", "site: harbor", "q.yaml:8", "tanks[1].site", `"harbour"`},
		{"volume: 5,", "volume: 5, rate: 1,", "q.yaml:10", "either"},
		{"2027-09}]", "september}]", "demand[0].month", "such as 2027-03"},
		{", rate: 125", "", "q.yaml:12", "needs a rate"},
		{"mode: ship", "mode: shipp", "q.yaml:13", `"ship"`},
		{"transit: 2d", "rate: 9", "q.yaml:13", "only a pipe"},
		{"[line, lane]", "[lane, line]", "q.yaml:15", "routes[0].arcs[0]", "does not touch"},
		{"from: refinery, arcs: [line, lane]", "from: harbour, arcs: [line]", "no reverse_rate"},
		{"[line, lane]", "[line, lane, lane]", "routes[0].arcs[2]", "comes back"},
		{"[{volume: 1000}]", "[]", "q.yaml:15", "at least one lot"},
		{"[{volume: 1000}]", "[{volume: 1e8}]", "lots[0].volume", "366 days"},
		{"route: out, product: diesel", "route: out, product: jet", "q.yaml:16", "no tank"},
	} {
		_, err := Parse("q.yaml", []byte(strings.Replace(sound, test[0], test[1], 1)))
		for _, want := range test[2:] {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("with %q: want %q in: %v", test[1], want, err)
			}
		}
	}
}

func TestAllProblemsAreListedAtOnce(t *testing.T) {
	_, err := Parse("q.yaml", []byte(strings.NewReplacer("min: 5", "mim: 5", "route: out", "route: uot").Replace(sound)))
	if err == nil || !strings.Contains(err.Error(), "q.yaml:7") || !strings.Contains(err.Error(), "q.yaml:16") {
		t.Errorf("got %v", err)
	}
}

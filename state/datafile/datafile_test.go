package datafile_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/linefill/linefill/state/datafile"
)

type route struct {
	ID   string   `json:"id"`
	Arcs []string `json:"arcs,omitempty"`
	Cost float64  `json:"cost"`
}

type plan struct {
	Timezone string    `json:"timezone,omitempty"`
	Start    time.Time `json:"start"`
	Routes   []route   `json:"routes"`
}

func TestProblemsOfReadingAndCheckingComeTogether(t *testing.T) {
	var got plan
	file, err := datafile.Decode("p.yaml", []byte(`timezone: Asia/Tokyo
start: 2027-03-01 09:00
routes:
  - id: a
    arcs:
      - rial
    cost: 1
  - {id: b, cost: dear}
`), &got)
	if err != nil {
		t.Fatal(err)
	}
	if want := time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC); !got.Start.Equal(want) {
		t.Errorf("start is %v", got.Start)
	}
	file.Unknown("routes[0].arcs[0]", "arc", "rial", []string{"rail", "road"})
	file.Errorf("routes[1].cost", "follows from the unread value")
	const want = `2 problems:
p.yaml:6: routes[0].arcs[0]: unknown arc "rial"; did you mean "rail"?
p.yaml:8: routes[1].cost: "dear" is not a number such as 1500 or 0.5`
	if err := file.Err(); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestYAMLIsReadBack(t *testing.T) {
	want := plan{
		Start:  time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC),
		Routes: []route{{ID: "null", Arcs: []string{"007", "a, b", "São: x", "<<", "#"}, Cost: 1e21}},
	}
	data, err := datafile.YAML(want)
	if err != nil {
		t.Fatal(err)
	}
	var got plan
	file, err := datafile.Decode("p.yaml", data, &got)
	if err != nil {
		t.Fatal(err)
	}
	if err := file.Err(); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s was read as %+v: %v", data, got, err)
	}
}

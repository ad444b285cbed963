package schedule_test

import (
	"encoding/json"
	"io/fs"
	"reflect"
	"strings"
	"testing"

	"github.com/linefill/linefill/examples"
	"github.com/linefill/linefill/state/schedule"
)

const oneRunFile = `{"runs": [
 {"product": "jet", "from": "A", "pipes": ["AB"], "volume": 500,
  "start": "2027-03-01T00:00:00Z", "end": "2027-03-01T05:00:00Z"}
]}`

func TestParseReadsPublishedSchedulesAsEncodingJSONDoes(t *testing.T) {
	names, err := fs.Glob(examples.Files, "cases/published/*.json")
	if err != nil || len(names) == 0 {
		t.Fatalf("no schedules: %v", err)
	}
	for _, name := range names {
		data, err := examples.Files.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		var want schedule.Schedule
		if err := json.Unmarshal(data, &want); err != nil {
			t.Fatal(err)
		}
		if got, err := schedule.Parse(name, data); err != nil || !reflect.DeepEqual(got, &want) {
			t.Errorf("%s is read differently: %v", name, err)
		}
	}
}

func TestParseToleratesWhatOtherProgramsAdd(t *testing.T) {
	file := strings.NewReplacer(
		`{"runs"`, `{"author": {"x": 1}, "changes": "none", "causes": ["e1"], "cost": 7, "runs"`,
		`"volume": 500`, `"volume": -500, "note": [1]`,
	).Replace(oneRunFile)
	s, err := schedule.Parse("s.json", []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	if s.Cost != 7 || s.Changes != nil || len(s.Causes) != 1 || s.Runs[0].Volume != -500 {
		t.Errorf("read %+v", s)
	}
}

func TestParseRefusesWhatCannotBeReplayed(t *testing.T) {
	for _, c := range []struct{ old, with, want string }{
		{`"runs"`, `"rnus"`, "s.json:1: runs: is missing"},
		{`{"runs"`, `{"format": 2, "runs"`, "format: this version of linefill reads format 1, not 2"},
		{`"volume": 500,`, ``, "s.json:2: runs[0].volume: is missing"},
		{`500`, `1e300`, "s.json:2: runs[0].volume: 1e+300 is beyond the limit"},
		{`500`, `"NaN"`, "not a finite number"},
		{`500`, `1,500`, "s.json:2: not valid JSON"},
		{`05:00:00Z`, `05:00:00`, `s.json:3: runs[0].end: "2027-03-01T05:00:00" needs an offset`},
		{`2027-03-01T05`, `9999-03-01T05`, "the year 9999"},
		{`]}`, ``, "ends early"},
	} {
		_, err := schedule.Parse("s.json", []byte(strings.Replace(oneRunFile, c.old, c.with, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.with, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(oneRunFile))
	f.Add([]byte(`{"runs": null, "totals": {"band": 1}, "changes": {"churn": 0}, "conversions": [{"blend": "b"}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := schedule.Parse("s.json", data)
		if err != nil {
			return
		}
		written, err := json.Marshal(s)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := schedule.Parse("again.json", written); err != nil {
			t.Fatalf("%s is not read back: %v", written, err)
		}
	})
}

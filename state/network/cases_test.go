package network_test

import (
	"encoding/json"
	"io/fs"
	"reflect"
	"testing"

	"github.com/linefill/linefill/examples"
	"github.com/linefill/linefill/state/network"
)

func TestCasesReadAsEncodingJSONReadsThem(t *testing.T) {
	names, err := fs.Glob(examples.Files, "cases/*.json")
	if err != nil || len(names) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, name := range names {
		data, err := examples.Files.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		var want network.Scenario
		if err := json.Unmarshal(data, &want); err != nil {
			t.Fatal(err)
		}
		got, err := network.Parse(name, data)
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(got, &want) {
			t.Errorf("%s is read differently", name)
		}
	}
}

func BenchmarkParseGrid300(b *testing.B) {
	data, err := examples.Files.ReadFile("cases/grid-300.json")
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := network.Parse("grid-300.json", data); err != nil {
			b.Fatal(err)
		}
	}
}

package events_test

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/linefill/linefill/events"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	first, second := event("pump.failed", `{"pipe": "Cubatão"}`), event("pump.restored", `{"pipe": "Cubatão"}`)
	clean := first + "\n" + second + "\n"
	want, err := events.ReadAll("clean", []byte(clean))
	if err != nil || len(want) != 2 {
		t.Fatal(want, err)
	}
	encode := func(e encoding.Encoding) string {
		encoded, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	for name, file := range map[string]string{
		"mark and CRLF": "\ufeff" + first + "\r\n\r\n" + second,
		"UTF-16":        encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"Windows-1252":  encode(charmap.Windows1252),
		"comments":      "# night shift\n" + first + "\n  // mended\n" + second,
		"array":         "[\n" + first + ",\n" + second + "\n]\n",
		"indented":      strings.ReplaceAll(clean, ", ", ",\n  "),
	} {
		if got, err := events.ReadAll(name, []byte(file)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestEveryBadLineIsNamedAndHidesNoGoodOne(t *testing.T) {
	good := event("pump.restored", `{"pipe": "P"}`)
	file := []byte(strings.Join([]string{good, `{"id": "cut short", "data":`, good, "", event("pump.restored", `{}`), good}, "\n"))
	if entries, err := events.Split("day.jsonl", file); err != nil || len(entries) != 5 {
		t.Fatalf("got %d entries, %v", len(entries), err)
	}
	_, err := events.ReadAll("day.jsonl", file)
	want := "day.jsonl:2: not JSON: unexpected end of JSON input\nday.jsonl:5: data.pipe is missing"
	if err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
	if _, err := events.Split("day.json", []byte("["+good+",")); err == nil {
		t.Error("a list that was cut short is accepted")
	}
}

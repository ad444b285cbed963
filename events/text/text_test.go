package text_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/linefill/linefill/events/text"
)

func TestDecodeGivesTheSameTextHoweverItWasSaved(t *testing.T) {
	const want = "site;€\nSão Caetano\n"
	for name, saved := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with a mark": unicode.UTF8BOM,
		"UTF-16 LE":         unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE":         unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16, no mark":   unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-32":            utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			data, err := saved.NewEncoder().String(strings.ReplaceAll(want, "\n", lineEnd) + "\x1a")
			if err != nil {
				t.Fatal(err)
			}
			if got, err := text.Decode([]byte(data)); got != want {
				t.Errorf("%s with %q: %q, %v", name, lineEnd, got, err)
			}
		}
	}
}

func TestDecodeRefusesWhatItWouldMisread(t *testing.T) {
	for data, want := range map[string]string{
		"São\nS\xe3o\n":          "line 2 is not UTF-8",
		"São \xe9 José":          "line 1 is not UTF-8",
		"id\n\xc2\xf3\xed\xe0\n": "line 2 is neither UTF-8 nor Windows-1252",
		"\xff\xfea\x00b":         "middle of a character",
		"\x7fELF\x00\x01a":       "not text",
	} {
		if _, err := text.Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestReadFileRefusesAHugeFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, 4*text.MaxFileSize); err != nil {
		t.Fatal(err)
	}
	if _, err := text.ReadFile(path); err == nil || !strings.Contains(err.Error(), "limit of 32 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"capacity", "max_sends", "rate", "São Caetano", "N1", "A"}
	for word, want := range map[string]string{
		"capcity": "capacity", "MaxSends": "max_sends", "rtae": "rate", "sao caetano": "São Caetano",
		"n1": "N1", "B": "", "laytime": "", "": "",
	} {
		if got := text.Suggest(word, known); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}

func TestNamesAreCleanedAndShownSafely(t *testing.T) {
	if got := text.Clean("\u00a0Sa\u0303o\u200b "); got != "São" {
		t.Errorf("Clean gave %q", got)
	}
	if got := text.Printable("a\x1b[2J\nb\u202e"); got != "a\ufffd[2J b\ufffd" {
		t.Errorf("Printable gave %q", got)
	}
	if got := text.Quote(strings.Repeat("é", 500)); got != `"`+strings.Repeat("é", 60)+`…"` {
		t.Errorf("Quote gave %s", got)
	}
}

func TestParseTime(t *testing.T) {
	for _, c := range []struct{ zone, value, want string }{
		{"America/Sao_Paulo", "2027-03-01T06:00:00+01:00", "2027-03-01T05:00:00Z"},
		{"America/Sao_Paulo", "2027-03-01 06:00 +0530", "2027-03-01T00:30:00Z"},
		{"America/Sao_Paulo", "2027-03-01t06:00z", "2027-03-01T06:00:00Z"},
		{"America/Sao_Paulo", "2027-3-1 6:00", "2027-03-01T09:00:00Z"},
		{"America/Sao_Paulo", "2027-03-01", "2027-03-01T03:00:00Z"},
		{"America/Sao_Paulo", "2027-03-01 24:00", "2027-03-02T03:00:00Z"},
		{"America/Sao_Paulo", "2018-11-04", "2018-11-04T03:00:00Z"}, // that day began at 01:00
		{"Europe/Berlin", "2027-03-28 01:59", "2027-03-28T00:59:00Z"},
		{"Europe/Berlin", "2027-03-28 03:00", "2027-03-28T01:00:00Z"},
		{"Europe/Berlin", "2027-03-28 02:30", "the clocks skip it"},
		{"Europe/Berlin", "2027-10-31 02:30", "write 2027-10-31T02:30:00+02:00 or 2027-10-31T02:30:00+01:00"},
		{"UTC", "2027-02-30", "is not a time"},
		{"UTC", "03/04/2027", "is not a time"},
	} {
		zone, err := time.LoadLocation(c.zone)
		if err != nil {
			t.Fatal(err)
		}
		parsed, err := text.ParseTime(c.value, zone)
		got := parsed.UTC().Format(time.RFC3339)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s in %s: got %s, want %s", c.value, c.zone, got, c.want)
		}
	}
}

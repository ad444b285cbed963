package kpi

import (
	"bytes"
	"strings"
	"time"

	"github.com/influxdata/influxdb-client-go/v2/api/write"
	protocol "github.com/influxdata/line-protocol"
)

const prefix = "linefill_"

type (
	tags map[string]string
	// fields takes float64, int, int64, bool and string. The client would write
	// a named number type as text.
	fields map[string]any
)

// lines collects points as line protocol, exactly one to a line.
type lines struct {
	bytes.Buffer
	encoder *protocol.Encoder
}

// add leaves out fields that are not finite, since one would fail a whole write.
func (l *lines) add(measurement string, at time.Time, keys tags, values fields) {
	if l.encoder == nil {
		l.encoder = protocol.NewEncoder(&l.Buffer)
	}
	point := write.NewPointWithMeasurement(prefix + measurement).SetTime(at)
	for key, text := range keys {
		point.AddTag(key, strings.Map(tagRune, text))
	}
	for key, value := range values {
		if text, ok := value.(string); ok {
			value = strings.Map(textRune, text)
		}
		point.AddField(key, value)
	}
	// The only failure is a point left without fields, and then nothing is written.
	_, _ = l.encoder.Encode(point.SortTags().SortFields())
}

// textRune shows a control character as its Unicode picture, such as ␊.
func textRune(r rune) rune {
	if r < ' ' {
		return '␀' + r
	}
	return r
}

// tagRune also widens the backslash, for which tags have no escape.
func tagRune(r rune) rune {
	if r == '\\' {
		return '＼'
	}
	return textRune(r)
}

func countLines(text []byte) int { return bytes.Count(text, []byte{'\n'}) }

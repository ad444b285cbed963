package table

import (
	"bytes"
	"encoding/csv"
	"io"
	"regexp"
	"time"
	"unicode/utf8"
)

// looksGrouped matches a number such as 26.785, which much of the world reads as thousands.
var looksGrouped = regexp.MustCompile(`^-?[1-9]\d{0,2}\.\d{3}$`)

// Unmistakable writes a number so that its point cannot be taken for a thousands separator.
func Unmistakable(number float64) string {
	written := plain(number, "")
	if looksGrouped.MatchString(written) {
		written += "0"
	}
	return written
}

// WriteCSV writes the header and the rows, with times in RFC 3339.
func (t *Table) WriteCSV(w io.Writer) error {
	records := [][]string{t.Header}
	for _, row := range t.Rows {
		record := make([]string, len(row))
		for i, value := range row {
			if number, isNumber := value.(float64); isNumber {
				record[i] = Unmistakable(number)
			} else if record[i] = plain(value, time.RFC3339Nano); startsFormula(record[i]) {
				record[i] = "'" + record[i]
			}
		}
		records = append(records, record)
	}
	var out bytes.Buffer
	if err := csv.NewWriter(&out).WriteAll(records); err != nil {
		return err
	}
	// Excel needs the mark to show accents; plain ASCII is spared it for other programs' sake.
	if utf8.RuneCount(out.Bytes()) < out.Len() {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	_, err := out.WriteTo(w)
	return err
}

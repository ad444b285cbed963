package table

import (
	"io"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/linefill/linefill/events/text"
)

// WriteText writes the titles and the columns that hold anything, with numbers
// to the right and times to the minute.
func (t *Table) WriteText(w io.Writer) error {
	var out strings.Builder
	for _, title := range t.Titles {
		out.WriteString(text.Printable(title) + "\n")
	}
	lines := make([]string, 1+len(t.Rows))
	for column := range t.Header {
		if slices.ContainsFunc(t.Rows, func(row []any) bool { return shown(row[column]) != "" }) {
			t.addColumn(lines, column)
		}
	}
	if len(t.Rows) == 0 {
		lines[0] = "(nothing)"
	}
	for _, line := range lines {
		out.WriteString("\n" + strings.TrimRight(line, " "))
	}
	_, err := io.WriteString(w, out.String()+"\n")
	return err
}

func (t *Table) addColumn(lines []string, column int) {
	cells, numeric := []string{t.Header[column]}, false
	for _, row := range t.Rows {
		_, isNumber := row[column].(float64)
		cells, numeric = append(cells, shown(row[column])), numeric || isNumber
	}
	width := t.width(column)
	for i, cell := range cells {
		padding := strings.Repeat(" ", width-utf8.RuneCountInString(cell))
		if numeric {
			lines[i] += padding + cell + "  "
		} else {
			lines[i] += cell + padding + "  "
		}
	}
}

func (t *Table) width(column int) int {
	width := utf8.RuneCountInString(t.Header[column])
	for _, row := range t.Rows {
		width = max(width, utf8.RuneCountInString(shown(row[column])))
	}
	return width
}

func shown(value any) string {
	layout := "2006-01-02 15:04"
	if moment, isTime := value.(time.Time); isTime {
		moment = moment.Round(time.Minute)
		if value = moment; !wallClockSuffices(moment) {
			layout += " -07:00"
		}
	}
	return plain(value, layout)
}

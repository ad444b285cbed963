package workbook

import (
	"regexp"
	"slices"
	"strings"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/internal/document"
	"github.com/linefill/linefill/state/internal/table"
)

// aliases are other headings for a column, folded.
var aliases = map[string][]string{
	"id":       {"name"},
	"rate_min": {"minrate"},
	"rate_max": {"maxrate"},
	"since":    {"from", "start"},
	"until":    {"to", "end"},
	"weight":   {"cost"},
}

// remarks head columns that are for people, and are not read.
var remarks = []string{"note", "notes", "comment", "comments", "remark", "remarks", "description"}

var bracketed = regexp.MustCompile(`^(.+?)\s*[(\[（]([^()\[\]]*)[)\]）]$`)

// splitHeading parts "Rate (m3/h)" into its name and its unit.
func splitHeading(heading string) (name, unit string) {
	if parts := bracketed.FindStringSubmatch(heading); parts != nil {
		return parts[1], parts[2]
	}
	return heading, ""
}

// setAside reports whether a sheet, file, column or key is marked as not for linefill.
func setAside(name string) bool {
	return strings.HasPrefix(name, "#") || strings.HasPrefix(name, "_") || strings.HasPrefix(name, "x-") ||
		slices.Contains(remarks, text.Fold(name))
}

// match returns the column that a heading names, or -1, and whether by its own name.
func (l *layout) match(heading string) (index int, exact bool) {
	const longestHeading = 100
	if heading == "" || len(heading) > longestHeading || setAside(heading) {
		return -1, false
	}
	name, _ := splitHeading(heading)
	folded := text.Fold(name)
	if i := slices.IndexFunc(l.columns, func(c column) bool { return strings.ReplaceAll(c.name, "_", "") == folded }); i >= 0 {
		return i, true
	}
	return slices.IndexFunc(l.columns, func(c column) bool {
		return slices.Contains(aliases[c.name], folded) || c.name == "id" && (folded == l.entry() || folded == l.entry()+"id")
	}), false
}

// score rates a row as the table's header.
func (l *layout) score(row table.Row) int {
	const widest = 200
	points, total := make([]int, len(l.columns)), 0
	for _, cell := range row.Cells[:min(len(row.Cells), widest)] {
		if i, exact := l.match(cell.Text); exact {
			points[i] = 2
		} else if i >= 0 {
			points[i] = max(points[i], 1)
		}
	}
	for _, p := range points {
		total += p
	}
	return total
}

// grid is a sheet whose header has been matched to a layout.
type grid struct {
	*layout
	sheet  *table.Sheet
	header table.Row
	rows   []table.Row
	// position is the sheet's column for each of the layout's, or -1; units are from the headings.
	position []int
	units    []string
}

// locate finds a sheet's header below any titles. It returns nil if there is none.
func (l *layout) locate(sheet *table.Sheet) *grid {
	at, best := -1, 0
	for i, row := range sheet.Rows[:min(len(sheet.Rows), table.HeaderRows)] {
		if score := l.score(row); score > best {
			at, best = i, score
		}
	}
	if at < 0 {
		return nil
	}
	g := &grid{layout: l, sheet: sheet, header: sheet.Rows[at]}
	g.position, g.units = slices.Repeat([]int{-1}, len(l.columns)), make([]string, len(l.columns))
	for position, cell := range g.header.Cells {
		if i, _ := l.match(cell.Text); i >= 0 && g.position[i] < 0 {
			g.position[i] = position
			_, g.units[i] = splitHeading(cell.Text)
		}
	}
	for _, row := range sheet.Rows[at+1:] {
		if !slices.Equal(row.Cells, g.header.Cells) { // a report repeats its header on each page
			g.rows = append(g.rows, row)
		}
	}
	if last := len(g.rows) - 1; last >= 0 && g.isTotal(g.rows[last]) {
		g.rows = g.rows[:last]
	}
	return g
}

// isTotal knows a row of sums by its label, and by its lacking a name that an entry must have.
func (g *grid) isTotal(row table.Row) bool {
	label := slices.IndexFunc(row.Cells, func(c table.Cell) bool { return c.Text != "" })
	if folded := text.Fold(row.Cells[label].Text); folded != "total" && folded != "totals" {
		return false
	}
	for i, c := range g.columns {
		if c.required && c.kind == word && row.Cell(g.position[i]).Text == "" {
			return true
		}
	}
	return false
}

// missing lists the required columns that the header lacks.
func (g *grid) missing() []string {
	var names []string
	for i, c := range g.columns {
		if c.required && g.position[i] < 0 {
			names = append(names, c.name)
		}
	}
	return names
}

// open is locate, and notes whatever would make the rows be misread. It returns
// nil for a sheet that cannot be read, or is empty.
func (l *layout) open(sheet *table.Sheet, problems *document.Problems) *grid {
	g := l.locate(sheet)
	if g == nil {
		if len(sheet.Rows) > 0 {
			problems.Add(document.Place{Source: sheet.Source}, nil, "found no header row; the columns of %s are %s",
				l.name, strings.Join(columnNames(l.columns), ", "))
		}
		return nil
	}
	missing := g.missing()
	for position, cell := range g.header.Cells {
		at := sheet.Place(g.header, position)
		switch i, _ := l.match(cell.Text); {
		case i >= 0 && g.position[i] != position:
			problems.Add(at, nil, "a second column for %s", l.columns[i].name)
		case i < 0 && cell.Text != "" && !setAside(cell.Text):
			name, _ := splitHeading(cell.Text)
			if near := text.Suggest(name, columnNames(l.columns)); near != "" {
				problems.Add(at, nil, "unknown column %s; did you mean %q?", text.Quote(cell.Text), near)
				missing = slices.DeleteFunc(missing, func(name string) bool { return name == near })
			} else {
				problems.Add(at, nil, "unknown column %s; begin its heading with # to have it left alone", text.Quote(cell.Text))
			}
		}
	}
	for _, name := range missing {
		problems.Add(sheet.Place(g.header, 0), nil, "the header has no column %s", name)
	}
	g.checkRows(problems)
	return g
}

func (g *grid) checkRows(problems *document.Problems) {
	for _, row := range g.sheet.Rows {
		if row.Number < g.header.Number && g.looksLikeEntry(row) {
			problems.Add(g.sheet.Place(row, 0), nil, "this looks like a row of the table, but stands above the header in row %d", g.header.Number)
		}
	}
	narrowest := table.MaxCells
	for _, row := range g.rows {
		narrowest = min(narrowest, len(row.Cells))
	}
	for _, row := range g.rows {
		stray := -1
		for position, cell := range slices.Backward(row.Cells) {
			if cell.Text != "" && g.header.Cell(position).Text == "" {
				stray = position
			}
		}
		switch wider := len(row.Cells) > len(g.header.Cells); {
		case g.sheet.Delimited && wider && (stray >= 0 || len(row.Cells) > narrowest):
			problems.Add(g.sheet.Place(row, len(g.header.Cells)), nil,
				"the row has %d cells and the header %d; a value that holds the separator, such as 1,500, needs quotes",
				len(row.Cells), len(g.header.Cells))
		case stray >= 0:
			problems.Add(g.sheet.Place(row, stray), nil, "%s stands in a column with no heading", text.Quote(row.Cells[stray].Text))
		}
	}
}

// looksLikeEntry catches a table that was sorted together with its header.
func (g *grid) looksLikeEntry(row table.Row) bool {
	const fewestToTell = 3
	filled, figures := 0, 0
	for i, c := range g.columns {
		value := row.Cell(g.position[i]).Text
		switch {
		case value == "" && c.required:
			return false
		case value == "":
			continue
		case c.kind == number && strings.Trim(value, "0123456789., ") == "":
			figures++
		}
		filled++
	}
	return filled >= fewestToTell && figures > 0
}

package workbook

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/internal/document"
	"github.com/linefill/linefill/state/internal/table"
)

// Notation says how numbers and dates are typed. With a field left empty, a
// value that could be read in two ways is refused.
type Notation struct {
	// DecimalMark is "." or ",".
	DecimalMark string
	// DateOrder is "dmy" or "mdy".
	DateOrder string
}

func (n Notation) validate() error {
	if n.DecimalMark != "" && !slices.Contains(marks[:], n.DecimalMark) {
		return fmt.Errorf(`the decimal mark is "." or ",", not %s`, text.Quote(n.DecimalMark))
	}
	if !slices.Contains([]string{"", dayFirst, monthFirst}, n.DateOrder) {
		return fmt.Errorf("the date order is dmy or mdy, not %s", text.Quote(n.DateOrder))
	}
	return nil
}

// advice tells the user where a Notation is declared.
type advice struct{ decimalMark, dateOrder string }

// cellReader turns the cells of one table into the values of a scenario file.
type cellReader struct {
	Notation
	advice advice
	zone   *time.Location
	unit   string
	// listed counts the words in the lists of all tables.
	listed *int

	epoch1904 bool
	numbers   numberHabits
	dates     dateHabits
}

// study returns a reader that knows the habits of g, and notes headings in a wrong unit.
func (r cellReader) study(g *grid, problems *document.Problems) *cellReader {
	r.epoch1904, r.numbers, r.dates = g.sheet.Epoch1904, numberHabits{}, dateHabits{}
	for i, c := range g.columns {
		if err := r.checkUnit(c, g.units[i]); err != nil {
			problems.Add(g.sheet.Place(g.header, g.position[i]), nil, "%v", err)
		}
		for _, row := range g.rows {
			switch cell := row.Cell(g.position[i]); {
			case cell.Kind != table.Text || cell.Text == "":
			case c.kind == number:
				r.numbers.learn(r.withoutUnit(c, cell.Text))
			case c.kind == moment:
				r.dates.learn(cell.Text)
			}
		}
	}
	return &r
}

// unitOf is the unit of a column of numbers; "" for a count or a price.
func (r *cellReader) unitOf(c column) string {
	switch name := c.name; {
	case strings.Contains(name, "cost") || name == "weight":
		return ""
	case slices.Contains([]string{"max_sends", "max_receipts", "berths", "count", "share", "format"}, name):
		return ""
	case strings.Contains(name, "rate"):
		return r.unit + "/h"
	}
	return r.unit
}

// checkUnit refuses a heading such as "rate (m3/day)", for nothing is converted.
func (r *cellReader) checkUnit(c column, unit string) error {
	var allowed []string
	switch {
	case unit == "":
		return nil
	case c.kind == duration:
		unit, allowed = spokenUnits.Replace(strings.ToLower(unit)), []string{"h", "d", "m"}
	case c.kind == moment || c.kind == clock:
		allowed = []string{r.zone.String(), "local", "local time"}
	case c.kind != number && c.kind != numbers:
		return nil
	case r.unitOf(c) != "":
		allowed = []string{r.unitOf(c), r.unitOf(c) + "r", r.unitOf(c) + "our"}
	case strings.Contains(unit, "%"):
		return fmt.Errorf("the column %s takes plain numbers, such as 0.25 for 25 %%", c.name)
	default:
		return nil
	}
	if slices.ContainsFunc(allowed, func(known string) bool { return text.Fold(known) == text.Fold(unit) }) {
		return nil
	}
	return fmt.Errorf("the column %s is read in %s, not in %s", c.name, allowed[0], text.Quote(unit))
}

func (r *cellReader) withoutUnit(c column, value string) string {
	return strings.TrimSpace(strings.TrimSuffix(norm.NFKC.String(value), r.unitOf(c)))
}

// read returns a cell as a node, which is Invalid if the cell cannot be read without guessing.
func (r *cellReader) read(cell table.Cell, c column, unit string, at document.Place) *document.Node {
	node := &document.Node{Kind: document.Scalar, At: at}
	var err error
	switch {
	case cell.Text == "":
		node.Kind = document.Null
	case cell.Kind == table.Broken:
		err = errors.New(cell.Text)
	case cell.Kind == table.Date && !slices.Contains([]kind{moment, duration, clock}, c.kind):
		err = errors.New("the spreadsheet has made a date or a time of this cell; format it as text or a number, and type it again")
	case c.kind == words || c.kind == numbers:
		var items []string
		items, err = r.list(cell, c)
		node.Kind = document.List
		for _, item := range items {
			node.Children = append(node.Children, &document.Node{Kind: document.Scalar, At: at, Text: item})
		}
	default:
		node.Text, err = r.scalar(cell, c, unit)
	}
	if err != nil {
		node.Kind, node.Text = document.Invalid, err.Error()
	}
	return node
}

func (r *cellReader) list(cell table.Cell, c column) ([]string, error) {
	for _, separator := range listSeparators + " " {
		*r.listed += strings.Count(cell.Text, string(separator))
	}
	if *r.listed > table.MaxCells {
		return nil, fmt.Errorf("the lists in cells hold more words than the limit of %d", table.MaxCells)
	}
	switch {
	case cell.Kind == table.Number:
		return []string{cell.Text}, nil
	case c.kind == numbers:
		return r.numberList(cell.Text)
	case c.name == "days":
		items, err := splitNames(cell.Text)
		return expandDays(items), err
	}
	return splitNames(cell.Text)
}

// truths are the words for true and false of the spreadsheet programs of several languages, folded.
var truths = map[string][]string{
	"true":  {"1", "x", "y", "sim", "si", "ja", "oui", "verdadeiro", "verdadero", "wahr", "vrai", "vero"},
	"false": {"0", "n", "nao", "nein", "non", "falso", "falsch", "faux"},
}

func (r *cellReader) scalar(cell table.Cell, c column, unit string) (string, error) {
	switch {
	case c.kind == number && cell.Kind == table.Text:
		return r.number(r.withoutUnit(c, cell.Text))
	case c.kind == moment:
		return r.moment(cell)
	case c.kind == duration:
		return r.duration(cell, spokenUnits.Replace(strings.ToLower(unit)))
	case c.kind == clock:
		return readClock(cell), nil
	case c.kind == flag:
		for truth, spellings := range truths {
			if slices.Contains(spellings, text.Fold(cell.Text)) {
				return truth, nil
			}
		}
	}
	return cell.Text, nil
}

// entry reads one row as the keys and values of an entry.
func (r *cellReader) entry(g *grid, row table.Row) *document.Node {
	entry := &document.Node{Kind: document.Map, At: g.sheet.Place(row, max(0, g.position[0]))}
	for i, c := range g.columns {
		if len(c.path) == 0 || g.position[i] < 0 {
			continue
		}
		value := r.read(row.Cell(g.position[i]), c, g.units[i], g.sheet.Place(row, g.position[i]))
		if value.Kind != document.Null || c.required {
			put(entry, c.path, value)
		}
	}
	return entry
}

// put sets the value at a path, and makes the maps and lists on the way.
func put(into *document.Node, path document.Path, value *document.Node) {
	key, isKey := path[0].(string)
	if !isKey {
		into.Kind = document.List
	}
	if len(path) == 1 {
		value.Key = key
		into.Children = append(into.Children, value)
		return
	}
	next := into.Get(key)
	if next == nil {
		next = &document.Node{Kind: document.Map, At: value.At, Key: key}
		into.Children = append(into.Children, next)
	}
	put(next, path[1:], value)
}

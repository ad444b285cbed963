package workbook

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/events/text"
	"github.com/linefill/linefill/state/internal/document"
	"github.com/linefill/linefill/state/internal/table"
	"github.com/linefill/linefill/state/network"
)

// Import says how a table becomes events.
type Import struct {
	Notation
	// Table is demand, production or ships.
	Table string
	// Sheet names a workbook's sheet. Without it, the sheet is the one named
	// as Table, or else the only one with the right header.
	Sheet string
	// At is the time of the events.
	At time.Time
}

// Events reads a forecast or a ship list from a workbook or a CSV file, checks
// it against sc, and returns an event a row. Forecast rows that end by At are
// only counted. The same row at the same At always gets the same id.
func (im Import) Events(path string, sc *network.Scenario) (made []events.Event, over int, err error) {
	l := importLayouts[im.Table]
	if l == nil {
		return nil, 0, fmt.Errorf("cannot import %s; the choice is demand, production or ships", text.Quote(im.Table))
	}
	if err := im.validate(); err != nil {
		return nil, 0, err
	}
	sheet, err := im.readSheet(path, l)
	if err != nil {
		return nil, 0, err
	}
	rows := newImporter(im, sc)
	if rows.grid = l.open(sheet, &rows.Problems); rows.Err() != nil {
		return nil, 0, rows.Err()
	}
	if rows.grid == nil || len(rows.grid.rows) == 0 {
		return nil, 0, fmt.Errorf("%s: the table has no rows", sheet.Source)
	}
	rows.cells = rows.cells.study(rows.grid, &rows.Problems)
	if l.name == "ships" {
		rows.addShips()
	} else {
		rows.addForecast()
	}
	if err := rows.Err(); err != nil {
		return nil, 0, err
	}
	return rows.events, rows.over, nil
}

var importLayouts = map[string]*layout{
	"demand":     layoutOf[forecastRow]("demand"),
	"production": layoutOf[forecastRow]("production"),
	"ships":      layoutOf[shipRow]("ships"),
}

func (im Import) readSheet(path string, l *layout) (*table.Sheet, error) {
	data, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if !table.IsWorkbook(data) {
		return table.ReadCSV(path, data, l.score)
	}
	sheets, err := table.ReadXLSX(path, data)
	if err != nil {
		return nil, err
	}
	var names []string
	var fitting []*table.Sheet
	for _, sheet := range sheets {
		if im.Sheet == "" && l.isNamed(sheet.Name) || im.Sheet != "" && text.Fold(im.Sheet) == text.Fold(sheet.Name) {
			return sheet, nil
		}
		// A sheet called production has the header of demand, and is not.
		if l.locate(sheet) != nil && layoutNamed(sheet.Name) == nil && !setAside(sheet.Name) {
			fitting = append(fitting, sheet)
		}
		names = append(names, sheet.Name)
	}
	if im.Sheet == "" && len(fitting) == 1 {
		return fitting[0], nil
	}
	return nil, fmt.Errorf("%s: there is no sheet %s; choose one of %q with --sheet", path, text.Quote(cmp.Or(im.Sheet, l.name)), names)
}

// importer turns the rows of one table into events.
type importer struct {
	document.Binder
	Import
	sc              *network.Scenario
	sites, products []string
	tanks           map[[2]string]bool
	grid            *grid
	cells           *cellReader

	events []events.Event
	over   int
}

func newImporter(im Import, sc *network.Scenario) *importer {
	rows := &importer{Import: im, sc: sc, tanks: map[[2]string]bool{}, cells: &cellReader{
		Notation: im.Notation, advice: advice{"pass --decimal-mark", "pass --date-order"},
		zone: sc.Zone(), unit: sc.Unit(), listed: new(0),
	}}
	for i := range sc.Sites {
		rows.sites = append(rows.sites, sc.Sites[i].ID)
	}
	for i := range sc.Products {
		rows.products = append(rows.products, sc.Products[i].ID)
	}
	for i := range sc.Tanks {
		rows.tanks[[2]string{sc.Tanks[i].Site, sc.Tanks[i].Product}] = true
	}
	return rows
}

// bind fills target from a row, and reports whether every cell could be read.
func (im *importer) bind(row table.Row, target any) bool {
	before := im.Len()
	im.Bind(im.cells.entry(im.grid, row), target)
	return im.Len() == before
}

// place is the cell of a row under a column or, if the sheet lacks that column, under the first.
func (im *importer) place(row table.Row, name string) document.Place {
	position := im.grid.position[slices.Index(columnNames(im.grid.columns), name)]
	if position < 0 {
		position = im.grid.position[0]
	}
	return im.grid.sheet.Place(row, position)
}

func (im *importer) fail(row table.Row, name, format string, args ...any) {
	im.Add(im.place(row, name), document.Path{name}, format, args...)
}

func (im *importer) checkTank(row table.Row, site, product string) bool {
	if im.tanks[[2]string{site, product}] {
		return true
	}
	knownSite, knownProduct := slices.Contains(im.sites, site), slices.Contains(im.products, product)
	if !knownSite {
		im.Unknown(im.place(row, "site"), nil, "site", site, im.sites)
	}
	if !knownProduct {
		im.Unknown(im.place(row, "product"), nil, "product", product, im.products)
	}
	if knownSite && knownProduct {
		im.fail(row, "product", "the site %s has no tank for %s", text.Quote(site), text.Quote(product))
	}
	return false
}

// emit adds an event, once it has passed the reader that the daemon will give it to.
func (im *importer) emit(row table.Row, kind string, data events.Data) {
	event := events.Event{Type: kind, Time: im.At.In(im.sc.Zone()), Data: data}
	content, err := json.Marshal(event)
	if err == nil {
		digest := sha256.Sum256(content)
		event.ID = fmt.Sprintf("import-%x", digest[:10])
		err = event.Validate()
	}
	if err != nil {
		im.Add(document.Place{Source: im.grid.sheet.Source, Line: row.Number}, nil, "%v", err)
	}
	im.events = append(im.events, event)
}

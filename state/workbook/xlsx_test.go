package workbook_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/workbook"
)

// editor changes an exported workbook as a scheduler would in Excel.
type editor struct {
	*excelize.File
	t *testing.T
}

func (e editor) check(err error) {
	e.t.Helper()
	if err != nil {
		e.t.Fatal(err)
	}
}

func (e editor) put(sheet, cell string, value any, format string) {
	e.t.Helper()
	e.check(e.SetCellValue(sheet, cell, value))
	e.check(e.SetCellStyle(sheet, cell, cell, must(e.NewStyle(&excelize.Style{CustomNumFmt: &format}))))
}

func openEdited(t *testing.T, edit func(editor)) (*network.Scenario, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "s.xlsx")
	if err := workbook.Save(path, must(workbook.Open(everyKey)), false); err != nil {
		t.Fatal(err)
	}
	e := editor{must(excelize.OpenFile(path)), t}
	edit(e)
	e.check(e.Save())
	return workbook.Open(path)
}

func TestExcelsOwnValuesAreRead(t *testing.T) {
	sc, err := openEdited(t, func(e editor) {
		e.put("ships", "H2", 1.5, "[h]:mm")
		e.put("ships", "G2", 46688.0+20.0/24, "dd/mm/yyyy hh:mm")
		e.put("peak_hours", "B2", 17.5/24, "h:mm AM/PM")
		e.put("peak_hours", "C2", 1, "[h]:mm")
		e.put("recipe", "C2", 0.75, "0%")
		e.put("tanks", "C2", 4000, `#,##0 "m3 (std)";[Red]-#,##0`)
		e.check(e.MergeCell("tanks", "A2", "A4"))
		e.check(e.InsertRows("tanks", 1, 2))
		e.check(e.InsertCols("tanks", "A", 1))
		e.check(e.SetCellValue("tanks", "A1", "Stocks at 06:00"))
		e.check(e.MergeCell("tanks", "A1", "F1"))
		e.check(e.SetSheetName("peak_hours", "Peak Hours"))
		must(e.NewSheet("Read me"))
		e.check(e.SetCellValue("Read me", "A1", "Site"))
		e.check(e.AddChartSheet("Chart", &excelize.Chart{Type: excelize.Col, Series: []excelize.ChartSeries{{Values: "tanks!$D$4:$D$7"}}}))
	})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := content(sc), content(must(workbook.Open(everyKey))); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func TestDatesOfOldMacWorkbooks(t *testing.T) {
	sc, err := openEdited(t, func(e editor) {
		e.check(e.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
	})
	if err != nil {
		t.Fatal(err)
	}
	if got := sc.Start.Format(time.DateTime); got != "2031-10-30 06:00:00" {
		t.Errorf("the same serial number, counted from 1904, is %s", got)
	}
}

func TestWorkbookDoubtsNameTheirCell(t *testing.T) {
	_, err := openEdited(t, func(e editor) {
		e.put("tanks", "C2", "1.500", "@")
		e.put("tanks", "E3", 46143, "d-mmm")
		e.put("ships", "G2", 46691.0+1.5/24, "yyyy-mm-dd hh:mm")
	})
	for _, want := range []string{
		`s.xlsx, sheet tanks, cell C2: tanks[0].stock: "1.500" is ambiguous`,
		"sheet tanks, cell E3: tanks[1].capacity: the spreadsheet has made a date",
		"sheet ships, cell G2: ships[0].eta: \"2027-10-31 01:30:00\" is ambiguous: it comes twice",
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

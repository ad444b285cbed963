package table_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/linefill/linefill/state/internal/table"
)

// workbookOf is the least workbook whose one sheet, and shared strings, have the given XML.
func workbookOf(t testing.TB, sheet, shared string) []byte {
	t.Helper()
	const (
		main      = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		relation  = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
			`<Relationship Id="r1" Type="` + relations + `/%s" Target="%s"/></Relationships>`
	)
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range map[string]string{
		"_rels/.rels":                fmt.Sprintf(relation, "officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": fmt.Sprintf(relation, "worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml":            `<workbook ` + main + ` xmlns:r="` + relations + `"><sheets><sheet name="s" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/worksheets/sheet1.xml":   `<worksheet ` + main + `>` + sheet + `</worksheet>`,
		"xl/sharedStrings.xml":       `<sst ` + main + `>` + shared + `</sst>`,
	} {
		part, err := archive.Create(name)
		if err == nil {
			_, err = io.WriteString(part, content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func rowsOf(count int, row string) string {
	var rows strings.Builder
	for n := 1; n <= count; n++ {
		fmt.Fprintf(&rows, row, n)
	}
	return "<sheetData>" + rows.String() + "</sheetData>"
}

const everyKindOfCell = `<sheetData><row r="3"><c r="A3" t="s"><v>0</v></c><c r="B3"><f>1+0.5</f><v>1.5</v></c>` +
	`<c r="C3"><f>1+1</f><v></v></c><c r="D3" t="e"><v>#N/A</v></c><c r="E3" t="str"><f>""</f><v></v></c>` +
	`<c r="F3" t="inlineStr"><is><t>1.500</t></is></c></row></sheetData>`

func TestCellsKeepTheirKind(t *testing.T) {
	sheets, err := table.ReadXLSX("b.xlsx", workbookOf(t, everyKindOfCell, `<si><r><t>São</t></r><r><t> Paulo </t></r></si>`))
	if err != nil {
		t.Fatal(err)
	}
	want := []table.Row{{Number: 3, Cells: []table.Cell{
		{Kind: table.Text, Text: "São Paulo"},
		{Kind: table.Number, Text: "1.5"},
		{Kind: table.Broken, Text: "the formula has no saved result; open the workbook in a spreadsheet program and save it"},
		{Kind: table.Broken, Text: `the cell holds the spreadsheet error "#N/A"`},
		{},
		{Kind: table.Text, Text: "1.500"},
	}}}
	if !reflect.DeepEqual(sheets[0].Rows, want) {
		t.Errorf("got %+v", sheets[0].Rows)
	}
}

func TestHostileAndDamagedWorkbooksAreRefused(t *testing.T) {
	sound := workbookOf(t, everyKindOfCell, "<si><t>a</t></si>")
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"a zip bomb":        {workbookOf(t, strings.Repeat(" ", 65<<20), ""), "expands to more than the limit of 64 MiB"},
		"far columns":       {workbookOf(t, rowsOf(100, `<row r="%d"><c r="XFD%[1]d"/></row>`), ""), "more cells than the limit"},
		"a far row":         {workbookOf(t, `<sheetData><row r="2000000000"/></sheetData>`, ""), "more rows than the limit"},
		"unnumbered rows":   {workbookOf(t, "<sheetData>"+strings.Repeat("<row/>", 20_001), ""), "rows without a number"},
		"attributes":        {workbookOf(t, "<a "+strings.Repeat(`b="" `, 50_001)+"/>", ""), "attributes"},
		"deep nesting":      {workbookOf(t, strings.Repeat("<a>", 100), ""), "levels of nesting"},
		"a long string":     {workbookOf(t, "", "<si><t>"+strings.Repeat("x", 200_000)+"</t></si>"), "bytes in one cell"},
		"a repeated string": {workbookOf(t, rowsOf(800, `<row r="%d"><c t="s"><v>0</v></c></row>`), "<si><t>"+strings.Repeat("x", 100_000)+"</t></si>"), "expands"},
		"merged ranges":     {workbookOf(t, rowsOf(50, `<row r="%d"><c r="XFD%[1]d"/></row>`)+strings.Repeat(`<mergeCell ref="A1:B2"/>`, 300), ""), "merged ranges"},
		"a broken sheet":    {workbookOf(t, "<sheetData><row", ""), "XML syntax error"},
		"a missing string":  {workbookOf(t, everyKindOfCell, ""), "shared string"},
		"cut short":         {sound[:len(sound)/2], "cut short"},
		"the old format":    {[]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), "save it as .xlsx"},
	} {
		if _, err := table.ReadXLSX("b.xlsx", c.data); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", name, err, c.want)
		}
	}
}

// FuzzReadXLSX varies the XML inside the archive, which a checksum would shield from the fuzzer.
func FuzzReadXLSX(f *testing.F) {
	f.Add(everyKindOfCell, "<si><t>a</t></si>")
	f.Add(rowsOf(2, `<row r="%d"><c r="B%[1]d" s="1"><v>46000.5</v></c></row>`)+`<mergeCells><mergeCell ref="A1:B2"/></mergeCells>`, "")
	f.Fuzz(func(t *testing.T, sheet, shared string) {
		sheets, err := table.ReadXLSX("b.xlsx", workbookOf(t, sheet, shared))
		if (err == nil) != (len(sheets) == 1) || err != nil && errors.Unwrap(err) == nil {
			t.Fatalf("%d sheets and the error %v", len(sheets), err)
		}
	})
}

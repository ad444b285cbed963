package paperwork_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/paperwork"
	"github.com/linefill/linefill/state/schedule"
)

// The figures in these tests were worked out independently of the code. Jet
// enters the trunk at 200 an hour from 00:00 and takes 2 h to cross it; half is
// stripped at B, so it takes 1 h more to cross the spur.
const twoPipes = `
name: two-pipes
start: 2027-03-01 00:00
horizon: 12h
timezone: America/Sao_Paulo
products: [{id: diesel}, {id: jet}]
sites: [{id: A}, {id: B, strip: true}, {id: C}]
pipes:
  - {id: trunk, from: A, to: B, volume: 400, rate: {max: 200}, linefill: [{product: diesel, volume: 400}]}
  - {id: spur, from: B, to: C, volume: 100, rate: {max: 200}, reverse_rate: {max: 200}, linefill: [{product: diesel, volume: 100}]}
routes: [{id: through, from: A, pipes: [trunk, spur]}]
tanks:
  - {site: A, product: jet, stock: 5000, capacity: 9000}
  - {site: B, product: jet, stock: 10, capacity: 9000}
  - {site: B, product: diesel, stock: 0, capacity: 9000}
  - {site: C, product: jet, stock: 0, capacity: 9000}
  - {site: C, product: diesel, stock: 0, capacity: 9000}
ships: [{id: Anna, site: C, product: diesel, operation: load, volume: 100, rate: 100, eta: 2027-03-01 06:00, laytime: 6h}]
nominations: [{id: forgotten, product: jet, volume: 50, from: A, to: C, receive: {until: 2027-03-01 09:00}}]
`

const twoRuns = `
revision: 3
runs:
  - {batch: J1, product: jet, from: A, pipes: [trunk, spur], volume: 1000, strips: [{site: B, volume: 500}],
     start: 2027-03-01T03:00:00Z, end: 2027-03-01T08:00:00Z}
  - {product: diesel, from: C, pipes: [spur], volume: 150, start: 2027-03-01T10:00:00Z, end: 2027-03-01T11:30:00Z}
transfers: [{ship: Anna, volume: 100, start: 2027-03-01T09:00:00Z, end: 2027-03-01T10:00:00Z}]
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func simulated(scenario, runs string) (*network.Scenario, *schedule.Schedule, *flow.Report) {
	sc, s := must(network.Parse("s.yaml", []byte(scenario))), must(schedule.Parse("r.yaml", []byte(runs)))
	return sc, s, flow.Simulate(sc, s)
}

func written(t *testing.T, document *paperwork.Document, format paperwork.Format) string {
	t.Helper()
	var out strings.Builder
	if err := document.Write(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// compact drops the date and the offset, which all times in twoPipes share.
var compact = strings.NewReplacer("2027-03-01T", "", ":00-03:00", "")

func TestPumpSheetsSayWhenToCut(t *testing.T) {
	sc, s, report := simulated(twoPipes, twoRuns)
	const want = `site,start,stop,action,batch,product,line-up,rate,volume,nomination,note
A,00:00,05:00,send,J1,jet,trunk > spur,200,1000,,to C
B,00:00,02:00,pass,(linefill),diesel,trunk > spur,100,200,,pumped from A
B,00:00,02:00,strip,(linefill),diesel,trunk > spur,100,200,,pumped from A
B,02:00,,cut interface,J1,jet,trunk > spur,,,,"diesel to jet, out of trunk"
B,02:00,05:00,pass,J1,jet,trunk > spur,100,300,,pumped from A
B,02:00,05:00,strip,J1,jet,trunk > spur,100,300,,pumped from A
B,07:00,08:00,receive,J1,jet,spur,100,100,,pumped from C
B,08:00,,cut interface,(run 2),diesel,spur,,,,"jet to diesel, out of spur"
B,08:00,08:30,receive,(run 2),diesel,spur,100,50,,pumped from C
C,00:00,03:00,receive,(linefill),diesel,trunk > spur,100,300,,pumped from A
C,03:00,,cut interface,J1,jet,trunk > spur,,,,"diesel to jet, out of spur"
C,03:00,05:00,receive,J1,jet,trunk > spur,100,200,,pumped from A
C,06:00,07:00,load,,diesel,,100,100,,ship Anna
C,07:00,08:30,send,(run 2),diesel,spur,100,150,,to B
`
	if got := compact.Replace(written(t, must(paperwork.PumpSheet(sc, s, report, "")), paperwork.CSV)); got != want {
		t.Errorf("got\n%s", got)
	}
	const wantText = `Pump sheet: A
two-pipes, revision 3. Times in America/Sao_Paulo, volumes in m3, rates in m3/h.

start             stop              action  batch  product  line-up       rate  volume  note
2027-03-01 00:00  2027-03-01 05:00  send    J1     jet      trunk > spur   200    1000  to C
`
	if got := written(t, must(paperwork.PumpSheet(sc, s, report, "A")), paperwork.Text); got != wantText {
		t.Errorf("got\n%s", got)
	}
	if _, err := paperwork.PumpSheet(sc, s, report, "a"); !errors.Is(err, paperwork.ErrUnknownSite) || !strings.Contains(err.Error(), `"A"`) {
		t.Errorf("got %v", err)
	}
}

func TestBatchBookFollowsEachBatch(t *testing.T) {
	const want = `batch,product,nomination,from,line-up,start,stop,sent,to,first arrival,last arrival,received,still in line,` +
		`can send,must send,can receive,must receive,hours early,hours late,undelivered
(linefill),diesel,,,,,,,B,00:00,02:00,200,,,,,,,,
(linefill),diesel,,,,,,,C,00:00,03:00,300,,,,,,,,
J1,jet,,A,trunk > spur,00:00,05:00,1000,B,02:00,08:00,400,400,00:00,,00:00,,,,
J1,jet,,,,,,,C,03:00,05:00,200,,,,,,,,
(run 2),diesel,,C,spur,07:00,08:30,150,B,08:00,08:30,50,100,01:30,,00:00,,,,
(not sent),jet,forgotten,,,,,,,,,,,,,,,,3,50
`
	if got := compact.Replace(written(t, paperwork.BatchBook(simulated(twoPipes, twoRuns)), paperwork.CSV)); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestInjectionsAndConversionsAreOnTheSheet(t *testing.T) {
	for name, action := range map[string]string{"injection": "inject", "blend": "blend", "downgrade": "downgrade"} {
		sc := must(network.LoadFile("../../examples/trade/" + name + ".yaml"))
		s := must(schedule.Load("../../examples/trade/best/" + name + ".yaml"))
		var got, want float64
		for _, conversion := range s.Conversions {
			want += conversion.Volume
		}
		for _, run := range s.Runs {
			for _, tap := range run.Injections {
				want += tap.Volume
			}
		}
		sheet := written(t, must(paperwork.PumpSheet(sc, s, flow.Simulate(sc, s), "")), paperwork.CSV)
		rows := must(csv.NewReader(strings.NewReader(sheet)).ReadAll())
		for _, row := range rows {
			if row[slices.Index(rows[0], "action")] == action {
				got += must(strconv.ParseFloat(row[slices.Index(rows[0], "volume")], 64))
			}
		}
		if want == 0 || math.Abs(got-want) > 0.5 {
			t.Errorf("%s: the sheet has %v of %v", name, got, want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const formula, site = `=SUM(1,2)`, `[a/b]: a name that is too long for a sheet`
	rename := strings.NewReplacer("J1", `"`+formula+`\e[2J\n"`,
		": A,", `: "`+site+`",`, ": A}", `: "`+site+`"}`,
		"product: jet", "product: -jet", "id: jet", "id: -jet")
	sc, s, report := simulated(rename.Replace(twoPipes), rename.Replace(twoRuns))
	document := must(paperwork.PumpSheet(sc, s, report, ""))

	if got := written(t, document, paperwork.CSV); !strings.Contains(got, `"'`+formula) || !strings.Contains(got, ",'-jet,") {
		t.Errorf("CSV lets a formula through:\n%s", got)
	}
	if got := written(t, document, paperwork.Text); strings.Contains(got, "\x1b") || !strings.Contains(got, formula) {
		t.Errorf("text lets an escape through:\n%q", got)
	}
	book := must(excelize.OpenReader(bytes.NewReader([]byte(written(t, document, paperwork.XLSX)))))
	sheets := book.GetSheetList()
	if len(sheets) != 3 || !strings.HasPrefix(must(book.GetCellValue(sheets[0], "D4")), formula) || must(book.GetCellFormula(sheets[0], "D4")) != "" {
		t.Errorf("the sheets are %q, the first with %q", sheets, must(book.GetRows(sheets[0])))
	}
	if got := must(book.GetCellValue(sheets[0], "B4")); got != "2027-03-01 05:00" {
		t.Errorf("the stop is shown as %s, not in the network's zone", got)
	}
}

func TestAFaultyScheduleIsMarked(t *testing.T) {
	book := paperwork.BatchBook(simulated(twoPipes, strings.Replace(twoRuns, "volume: 1000", "volume: 4000", 1)))
	if got := written(t, book, paperwork.Text); !strings.Contains(got, "DO NOT EXECUTE") {
		t.Errorf("got\n%s", got)
	}
}

//go:build chaos && linux

package main

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Each file is made to come as near to a limit as it can, or to pass it.
func TestChaosHostileFilesUnderAMemoryCap(t *testing.T) {
	const capKiB = 1 << 20
	binary := filepath.Join(t.TempDir(), "linefill")
	if out, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for name, path := range hostileFiles(t) {
		capped := exec.Command("sh", "-c", fmt.Sprintf(`ulimit -d %d && exec "$0" validate "$1"`, capKiB), binary, path)
		out, _ := capped.CombinedOutput()
		if capped.ProcessState.ExitCode() != exitUnusable || !strings.HasPrefix(string(out), "linefill: ") || len(out) > 50_000 {
			t.Errorf("%s: %v: %.300s", name, capped.ProcessState, out)
		}
		used := capped.ProcessState.UserTime() + capped.ProcessState.SystemTime()
		t.Logf("%-18s %4.1f s of CPU  %.170q", name, used.Seconds(), out)
	}
}

func hostileFiles(t *testing.T) map[string]string {
	t.Helper()
	repeat := strings.Repeat
	aliases := "x-0: &a0 [x, x]\n"
	for level := 1; level < 12; level++ {
		aliases += fmt.Sprintf("x-%d: &a%[1]d [%s]\n", level, repeat(fmt.Sprintf("*a%d, ", level-1), 9))
	}
	var entries, rows strings.Builder
	for _, list := range []string{"pipes", "tanks", "nominations", "sites", "ships", "routes", "demand"} {
		fmt.Fprintf(&entries, `"%s": [%s{}],`, list, repeat("{},", 249_000))
	}
	for n := 2; n < 320_000; n++ {
		fmt.Fprintf(&rows, `<row r="%d">%s</row>`, n, repeat("<c><v>1</v></c>", 3))
	}
	return map[string]string{
		"endless file":       "/dev/zero",
		"deep JSON":          savedAs(t, "s.json", `{"a":`+repeat("[", 30<<20)),
		"wide JSON":          savedAs(t, "s.json", `{"a":[`+repeat("0,", 15<<20)),
		"empty entries":      savedAs(t, "s.json", "{"+entries.String()+`"a":0}`),
		"deep YAML":          savedAs(t, "s.yaml", "a: "+repeat("[", 900_000)),
		"wide YAML":          savedAs(t, "s.yaml", "a: {"+repeat("b,", 999_000)+"}"),
		"YAML aliases":       savedAs(t, "s.yaml", aliases),
		"blank CSV":          folderWith(t, "demand.csv", repeat("\n", 30<<20)),
		"long CSV":           folderWith(t, "pipes.csv", "id,from,to,volume,rate_max\n"+repeat("a\n", 999_000)),
		"full CSV":           folderWith(t, "incompatible.csv", "product_a,product_b\n"+repeat("a,b\n", 490_000)),
		"long list in a CSV": folderWith(t, "products.csv", "id,batch_sizes\na,"+repeat("1 ", 15<<20)),
		"zip bomb":           workbookWith(t, repeat(" ", 100<<20)),
		"full workbook":      workbookWith(t, `<row r="1"><c t="str"><v>site</v></c><c t="str"><v>product</v></c><c t="str"><v>rate</v></c></row>`+rows.String()),
		"XML attributes":     workbookWith(t, "<row "+repeat(`a="" `, 12<<20)+"/>"),
	}
}

// folderWith is the harbour case as CSV tables, with one replaced.
func folderWith(t *testing.T, name, content string) string {
	t.Helper()
	folder := t.TempDir()
	_, err := printedBy("export", harbourCase, "--out", folder)
	if err := errors.Join(err, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600)); err != nil {
		t.Fatal(err)
	}
	return folder
}

// workbookWith is the harbour case as a workbook, with the rows of the sheet demand replaced.
func workbookWith(t *testing.T, rows string) string {
	t.Helper()
	const demandPart = "xl/worksheets/sheet21.xml"
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	sound, path := filepath.Join(t.TempDir(), "sound.xlsx"), filepath.Join(t.TempDir(), "s.xlsx")
	_, err := printedBy("export", harbourCase, "--out", sound)
	check(err)
	from, err := zip.OpenReader(sound)
	check(err)
	defer from.Close()
	file, err := os.Create(path)
	check(err)
	to := zip.NewWriter(file)
	for _, part := range from.File {
		if part.Name != demandPart {
			check(to.Copy(part))
		}
	}
	part, err := to.Create(demandPart)
	check(err)
	_, err = io.WriteString(part, `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>`+rows+`</sheetData></worksheet>`)
	check(errors.Join(err, to.Close(), file.Close()))
	return path
}

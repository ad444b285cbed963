package web

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"strings"

	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/schedule"
)

const reportPage = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:">
<title>{{.Name}} · linefill report</title>
<link rel="icon" href="{{.Icon}}">
<style>{{.Styles}}</style>
<script type="application/json" id="view">{{.View}}</script>
{{.ImportMap}}
<script>{{.Charts}}</script>
<script type="module">import "console/report.js";</script>
</head>
<body><noscript>This report needs JavaScript.</noscript></body>
</html>
`

var (
	moduleImport = regexp.MustCompile(`(?m)^(import .* from ")\./(.+)(";)\r?$`)
	styleImport  = regexp.MustCompile(`@import "(.+)";`)
)

// WriteReport writes the console's views of a schedule as one HTML file that needs no server.
func WriteReport(w io.Writer, sc *network.Scenario, s *schedule.Schedule) error {
	page, err := template.New("report").Parse(reportPage)
	if err != nil {
		return err
	}
	var b bundle
	modules := map[string]string{}
	b.addModule("report.js", modules)
	importMap, err := json.Marshal(map[string]any{"imports": modules})
	if err != nil {
		return err
	}
	// Only the console's own files are marked as safe; the template escapes the rest.
	content := map[string]any{
		"Name":      sc.Name,
		"View":      newView(sc, s, sc.Start),
		"Icon":      template.URL(dataURL("image/svg+xml", b.read("icon.svg"))),
		"Styles":    template.CSS(b.styles()),
		"ImportMap": template.HTML(`<script type="importmap">` + string(importMap) + `</script>`),
		"Charts":    template.JS("/*\n" + b.read("uplot/LICENSE") + "\n*/\n" + b.read("uplot/uPlot.iife.min.js")),
	}
	if b.err != nil {
		return b.err
	}
	return page.Execute(w, content)
}

// bundle gathers the console's files and keeps the first error.
type bundle struct{ err error }

func (b *bundle) read(name string) string {
	content, err := assets.ReadFile("console/" + name)
	if err != nil && b.err == nil {
		b.err = fmt.Errorf("bundling the console: %w", err)
	}
	return string(content)
}

// addModule enters a module and those that it imports in an import map. A
// data URL has no folder, so relative imports become names in the map.
func (b *bundle) addModule(name string, modules map[string]string) {
	if modules["console/"+name] != "" {
		return
	}
	source := b.read(name)
	modules["console/"+name] = dataURL("text/javascript", moduleImport.ReplaceAllString(source, "${1}console/${2}${3}"))
	for _, match := range moduleImport.FindAllStringSubmatch(source, -1) {
		b.addModule(match[2], modules)
	}
}

func (b *bundle) styles() string {
	var all strings.Builder
	for _, match := range styleImport.FindAllStringSubmatch(b.read("console.css"), -1) {
		all.WriteString(b.read(match[1]))
	}
	return all.String()
}

func dataURL(mediaType, content string) string {
	return "data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString([]byte(content))
}

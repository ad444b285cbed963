package influxtest

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
)

var client = &http.Client{Timeout: patience, Transport: &http.Transport{DisableKeepAlives: true}}

// Row is one row of an answer. Numbers are float64, and "time" is RFC 3339 text.
type Row struct {
	Tags   map[string]string
	Values map[string]any
}

// Query runs one InfluxQL statement on Bucket. An error fails the test.
func (s *Server) Query(statement string) []Row {
	s.t.Helper()
	response, err := client.PostForm(s.URL+"/query", url.Values{"db": {Bucket}, "q": {statement}})
	if err != nil {
		s.t.Fatalf("%s: %v", statement, err)
	}
	defer response.Body.Close()
	var answer struct {
		Error   string
		Results [1]struct {
			Error  string
			Series []struct {
				Tags    map[string]string
				Columns []string
				Values  [][]any
			}
		}
	}
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		s.t.Fatalf("%s: %v", statement, err)
	}
	if refusal := cmp.Or(answer.Error, answer.Results[0].Error); refusal != "" {
		s.t.Fatalf("%s: %s", statement, refusal)
	}
	var rows []Row
	for _, series := range answer.Results[0].Series {
		for _, values := range series.Values {
			row := Row{Tags: series.Tags, Values: map[string]any{}}
			for i, column := range series.Columns {
				row.Values[column] = values[i]
			}
			rows = append(rows, row)
		}
	}
	return rows
}

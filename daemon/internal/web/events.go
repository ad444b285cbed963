package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/linefill/linefill/events/text"
)

const (
	maxEventsBytes   = 8 << 20
	maxEventsPerPost = 1000
)

func listEvents(x *exchange) error {
	limit, err := x.limit()
	if err != nil {
		return err
	}
	return x.reply(http.StatusOK, map[string]any{"events": listed(x.network.Events(limit))})
}

func postEvents(x *exchange) error {
	posted, err := x.events()
	if err != nil {
		return err
	}
	var answer struct {
		Events []EventRecord `json:"events"`
		Error  string        `json:"error,omitempty"`
	}
	code := http.StatusOK
	for i, event := range posted {
		record, err := x.network.Submit(x.r.Context(), event, x.caller.name)
		if err != nil {
			return fmt.Errorf("event %d of %d is not confirmed, and it is safe to post all again: %w", i+1, len(posted), err)
		}
		answer.Events = append(answer.Events, record)
		if record.Status == Rejected && code == http.StatusOK {
			code, answer.Error = http.StatusUnprocessableEntity, fmt.Sprintf("event %d was rejected: %s", i+1, record.Reason)
		}
	}
	return x.reply(code, answer)
}

func (x *exchange) whatIf() (Outcome, error) {
	posted, err := x.events()
	if err != nil {
		return Outcome{}, err
	}
	return x.network.WhatIf(x.r.Context(), posted)
}

func postWhatIf(x *exchange) error {
	outcome, err := x.whatIf()
	if err != nil {
		return err
	}
	return x.reply(http.StatusOK, map[string]any{"schedule": outcome.Schedule, "kpis": outcome.KPIs})
}

// events reads the body as one event, an array of them or one a line, whatever its content type.
func (x *exchange) events() ([]json.RawMessage, error) {
	body, err := x.body(maxEventsBytes)
	if err != nil {
		return nil, err
	}
	content, err := text.Decode(body)
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "the body is not text: %v", err)
	}
	posted, err := splitEvents(content)
	if err == nil && len(posted) == 0 {
		err = refuse(http.StatusBadRequest, "the body holds no event")
	}
	return posted, err
}

func splitEvents(content string) ([]json.RawMessage, error) {
	decoder := json.NewDecoder(strings.NewReader(content))
	inArray := strings.HasPrefix(strings.TrimSpace(content), "[")
	if inArray {
		if err := json.Unmarshal([]byte(content), new(json.RawMessage)); err != nil {
			return nil, notJSON(content, err)
		}
		_, _ = decoder.Token() // the bracket, just checked
	}
	var posted []json.RawMessage
	for !inArray || decoder.More() {
		var event json.RawMessage
		switch err := decoder.Decode(&event); {
		case errors.Is(err, io.EOF):
			return posted, nil
		case err != nil:
			return nil, notJSON(content, err)
		case len(posted) == maxEventsPerPost:
			return nil, refuse(http.StatusRequestEntityTooLarge, "the body holds more than %d events", maxEventsPerPost)
		}
		posted = append(posted, event)
	}
	return posted, nil
}

func notJSON(content string, err error) error {
	offset := len(content)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = min(offset, int(syntax.Offset))
	}
	line := 1 + strings.Count(strings.TrimSuffix(content[:offset], "\n"), "\n")
	return refuse(http.StatusBadRequest, "the body is not JSON, at line %d: %v", line, err)
}

package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

type jsonParser struct {
	decoder *json.Decoder
	source  string
	// at is the place of the latest token, which ends at offset.
	at     Place
	offset int
	values int
}

func parseJSON(name, source string) (*Node, error) {
	p := jsonParser{decoder: json.NewDecoder(strings.NewReader(source)), source: source, at: Place{Source: name, Line: 1}}
	p.decoder.UseNumber()
	root, err := p.value(0)
	if err == nil {
		if _, end := p.token(); !errors.Is(end, io.EOF) {
			err = errors.New("there is more text after the closing brace")
		}
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the JSON ends early; the file may have been cut short")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.at, err)
	}
	return root, nil
}

func (p *jsonParser) token() (json.Token, error) {
	token, err := p.decoder.Token()
	end := int(p.decoder.InputOffset())
	p.at.Line += strings.Count(p.source[p.offset:end], "\n")
	p.offset = end
	if err != nil {
		return nil, fmt.Errorf("not valid JSON: %w", err)
	}
	return token, nil
}

func (p *jsonParser) value(depth int) (*Node, error) {
	if p.values++; p.values > MaxValues {
		return nil, errTooMany
	}
	if depth > maxDepth {
		return nil, errTooDeep
	}
	token, err := p.token()
	if err != nil {
		return nil, err
	}
	node := &Node{At: p.at}
	switch token {
	case nil:
	case json.Delim('['):
		node.Kind = List
		err = p.children(node, depth)
	case json.Delim('{'):
		node.Kind = Map
		err = p.children(node, depth)
	default:
		node.Kind, node.Text = Scalar, fmt.Sprint(token)
	}
	return node, err
}

func (p *jsonParser) children(parent *Node, depth int) error {
	for p.decoder.More() {
		var key string
		if parent.Kind == Map {
			token, err := p.token()
			if err != nil {
				return err
			}
			key, _ = token.(string)
		}
		child, err := p.value(depth + 1)
		if err != nil {
			return err
		}
		child.Key = key
		parent.Children = append(parent.Children, child)
	}
	_, err := p.token()
	return err
}

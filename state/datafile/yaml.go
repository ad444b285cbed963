package datafile

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"go.yaml.in/yaml/v3"
)

// YAML writes a value as YAML with the keys, in the order, that encoding/json
// gives it. A list or entry of plain values takes one line.
func YAML(value any) ([]byte, error) {
	asJSON, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	var file yaml.Node
	if err := yaml.Unmarshal(asJSON, &file); err != nil {
		return nil, err
	}
	restyle(&file)
	file.Content[0].Style = 0
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(&file), encoder.Close()); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

func restyle(node *yaml.Node) {
	node.Style = 0
	if node.Kind == yaml.ScalarNode {
		if node.Tag == "!!str" && node.Value == "<<" { // bare, it would be a merge key
			node.Style = yaml.DoubleQuotedStyle
		}
		return
	}
	if !slices.ContainsFunc(node.Content, func(child *yaml.Node) bool { return child.Kind != yaml.ScalarNode }) {
		node.Style = yaml.FlowStyle
	}
	for _, child := range node.Content {
		restyle(child)
	}
}

package document

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/linefill/linefill/events/text"
)

// Parse reads a JSON or YAML file whose top level is a map.
func Parse(name string, data []byte) (*Node, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil, fmt.Errorf("%s: the file is a workbook or an archive, not JSON or YAML", name)
	}
	source, err := text.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var root *Node
	switch extension := strings.ToLower(filepath.Ext(name)); {
	case strings.IndexAny(strings.TrimSpace(source), "{/") != 0: // a slash is JSON under a comment
		root, err = parseYAML(name, source)
	case extension == ".yaml" || extension == ".yml":
		if root, err = parseJSON(name, source); err != nil {
			root, err = parseYAML(name, source)
		}
	default: // as YAML, a slip such as "volume": 1,500 would pass for 1
		root, err = parseJSON(name, source)
	}
	switch {
	case err != nil:
		return nil, err
	case root.Kind == Null:
		return nil, fmt.Errorf("%s: the file is empty", name)
	case root.Kind != Map:
		return nil, fmt.Errorf("%s: expected keys and values in JSON or YAML, found %s", root.At, root.describe())
	}
	return root, nil
}

func (n *Node) describe() string {
	switch n.Kind {
	case List:
		return "a list"
	case Map:
		return "keys and values"
	case Scalar:
		return text.Quote(n.Text)
	default:
		return "nothing"
	}
}

package settings

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/pelletier/go-toml/v2"
	"go.yaml.in/yaml/v3"
)

// entry is one key of a settings file with its value, both as they are written.
// Decoding a file into a map would lose what tells a mistake from a wish: a key
// that is given twice, and the zeros of 050 and 00101.
type entry struct {
	// key is such as "margin", or "columns.lat" inside a mapping.
	key string
	// values is one text, or those of a list.
	values []string
	// problem says why there are none, as in "has no value".
	problem string
	line    int // 0 if unknown
}

const (
	noValue   = "has no value"
	notValues = "must be a value or a list of values"
)

var errNotKeys = errors.New("expected keys with their values")

// yamlEntries reads every document of a file, so that a line of dashes between
// groups of settings hides none.
func yamlEntries(text []byte) ([]entry, error) {
	var entries []entry
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return entries, nil
		} else if err != nil {
			return nil, err
		}
		switch root := document.Content[0]; {
		case root.Kind == yaml.MappingNode:
			entries = append(entries, entriesOf(root, "")...)
		case !isNull(root):
			return nil, fmt.Errorf("line %d: %w, as in margin: 15", root.Line, errNotKeys)
		}
	}
}

func jsonEntries(text []byte) ([]entry, error) {
	if err := json.Unmarshal(text, new(json.RawMessage)); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	root := jsonNode(decoder)
	if root.Kind != yaml.MappingNode {
		return nil, errNotKeys
	}
	return entriesOf(root, ""), nil
}

// jsonNode reads the next value of valid JSON into the tree that YAML gives.
func jsonNode(decoder *json.Decoder) *yaml.Node {
	token, _ := decoder.Token()
	switch token {
	case nil:
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
	case json.Delim('{'), json.Delim('['):
		node := &yaml.Node{Kind: yaml.SequenceNode}
		if token == json.Delim('{') {
			node.Kind = yaml.MappingNode
		}
		for decoder.More() {
			node.Content = append(node.Content, jsonNode(decoder))
		}
		_, _ = decoder.Token() // the closing bracket
		return node
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: fmt.Sprint(token)}
}

// tomlEntries can decode into a map, since TOML itself refuses a repeated key
// and a leading zero.
func tomlEntries(text []byte) ([]entry, error) {
	var values map[string]any
	if err := toml.Unmarshal(text, &values); err != nil {
		return nil, err
	}
	var root yaml.Node
	if err := root.Encode(values); err != nil {
		return nil, err
	}
	entries := entriesOf(&root, "")
	for i := range entries {
		entries[i].line = 0
	}
	return entries, nil
}

// entriesOf lists a mapping, and the mappings directly within it.
func entriesOf(mapping *yaml.Node, prefix string) []entry {
	var entries []entry
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		key, value := aliased(mapping.Content[i]), aliased(mapping.Content[i+1])
		e := entry{key: prefix + key.Value, line: key.Line}
		items := []*yaml.Node{value}
		switch {
		case value.Kind == yaml.MappingNode && prefix == "":
			entries = append(entries, entriesOf(value, e.key+".")...)
			continue
		case isNull(value):
			items, e.problem = nil, noValue
		case value.Kind == yaml.SequenceNode:
			items = value.Content
		}
		for _, item := range items {
			if item = aliased(item); item.Kind != yaml.ScalarNode {
				e.problem = notValues
			} else if !isNull(item) {
				e.values = append(e.values, item.Value)
			}
		}
		entries = append(entries, e)
	}
	return entries
}

func aliased(n *yaml.Node) *yaml.Node { return cmp.Or(n.Alias, n) }

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

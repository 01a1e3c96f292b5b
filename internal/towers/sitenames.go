package towers

import (
	"bytes"
	"slices"

	"github.com/cellpath/cellpath/internal/textfile"
)

// nameList holds the names of rows in one block of text.
type nameList struct {
	rows, ends []uint32
	text       []byte
}

// add takes rows in rising order, and cuts long names short.
func (n *nameList) add(row uint32, name []byte) {
	const most = 80
	if name = bytes.TrimSpace(name); len(name) > most {
		name = bytes.ToValidUTF8(name[:most], nil)
	}
	if len(name) > 0 {
		n.text = append(n.text, name...)
		n.rows, n.ends = append(n.rows, row), append(n.ends, uint32(len(n.text)))
	}
}

func (n *nameList) of(row uint32) string {
	i, ok := slices.BinarySearch(n.rows, row)
	if !ok {
		return ""
	}
	start := uint32(0)
	if i > 0 {
		start = n.ends[i-1]
	}
	return textfile.Printable(string(n.text[start:n.ends[i]]))
}

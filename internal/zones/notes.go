package zones

import (
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/textfile"
)

// Notes that several formats give.
const (
	noteHeights = "altitude limits are not used: zones apply at every height"
	noteTimes   = "time limits are not used: zones apply at all times"
	noteNoShape = "an entry without a shape is NOT enforced"
	notePoint   = "a point without a radius is NOT enforced"
)

// notebook merges notes of one kind, so that a country's file gives a few lines.
type notebook []note

type note struct {
	text string
	// first and last name the zones that it was made for.
	first, last string
	count       int
}

func (b *notebook) add(text, zone string) {
	i := slices.IndexFunc(*b, func(n note) bool { return n.text == text })
	if i < 0 {
		*b = append(*b, note{text, zone, zone, 1})
	} else if n := &(*b)[i]; n.last != zone {
		n.last = zone
		n.count++
	}
}

func (n note) String() string {
	switch {
	case n.first == "":
		return n.text
	case n.count == 1:
		return fmt.Sprintf("%s (%s)", n.text, textfile.Quote(n.first))
	}
	return fmt.Sprintf("%s (%s and %d more)", n.text, textfile.Quote(n.first), n.count-1)
}

func (b notebook) lines(file string) []string {
	var lines []string
	for _, n := range b {
		lines = append(lines, file+": "+n.String())
	}
	return lines
}

// summary returns the notes as the tail of an error.
func (b notebook) summary() string {
	var s string
	for _, n := range b {
		s += "; " + n.String()
	}
	return s
}

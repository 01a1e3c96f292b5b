package zones

import (
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/textfile"
)

// What is in a file and is not enforced is unchecked. The rest is assumed.
var (
	noteNoShape = finding.NewUnchecked("zone-not-enforced", "zone without a shape not enforced", "an entry without a shape is NOT enforced")
	notePoint   = finding.NewUnchecked("zone-not-enforced", "zone point without radius not enforced", "a point without a radius is NOT enforced")
	noteOverlay = finding.NewUnchecked("zone-not-enforced", "zones in a picture not enforced", "zones drawn in a picture overlay are NOT enforced")
	noteFeet    = finding.NewUnchecked("zone-radius-unit", "zone radius may be in metres, not feet",
		"a circle's radius is read in feet, as uomDimensions says; check that its publisher does not mean metres")

	noteUnrestricted = finding.NewAssumed("zone-unrestricted", "a zone that declares NO_RESTRICTION is left out")
	noteConditional  = finding.NewAssumed("zone-conditional", "a zone that allows flight on conditions or with authorisation is treated as prohibited")
	noteClosedLine   = finding.NewAssumed("zone-shape", "a closed line is taken as a polygon")
	noteAntimeridian = finding.NewAssumed("zone-shape", "a polygon is taken to cross the antimeridian, the short way round")
	noteMarked       = finding.NewAssumed("zone-marked", "the file marks its zones as keep-in and keep-out, and each keeps its meaning")
)

func (r *reader) noteHeights(zone string) {
	r.noteUnusedLimit("zone-heights", "keep-in area's heights not checked", "altitude limits are not used: zones apply at every height", zone)
}

func (r *reader) noteTimes(zone string) {
	r.noteUnusedLimit("zone-times", "keep-in area's times not checked", "time limits are not used: zones apply at all times", zone)
}

// noteUnusedLimit reports a limit that is not read. Without it a no-fly zone
// forbids more than its file does, but a keep-in area allows more.
func (r *reader) noteUnusedLimit(code finding.Code, brief, text, zone string) {
	if r.keepIn {
		r.notes.add(finding.NewUnchecked(code, brief, text), zone)
	} else {
		r.notes.add(finding.NewAssumed(code, text), zone)
	}
}

// notebook merges notes of one kind, so that a country's file gives a few lines.
type notebook []note

type note struct {
	finding.Finding
	// first and last name the zones that it was made for.
	first, last string
	count       int
}

func (b *notebook) add(f finding.Finding, zone string) {
	i := slices.IndexFunc(*b, func(n note) bool { return n.Text == f.Text })
	if i < 0 {
		*b = append(*b, note{f, zone, zone, 1})
	} else if n := &(*b)[i]; n.last != zone {
		n.last = zone
		n.count++
	}
}

func (n note) String() string {
	switch {
	case n.first == "":
		return n.Text
	case n.count == 1:
		return fmt.Sprintf("%s (%s)", n.Text, textfile.Quote(n.first))
	}
	return fmt.Sprintf("%s (%s and %d more)", n.Text, textfile.Quote(n.first), n.count-1)
}

func (b notebook) findings(file string) finding.List {
	var list finding.List
	for _, n := range b {
		n.Text = file + ": " + n.String()
		list = append(list, n.Finding)
	}
	return list
}

// summary returns the notes as the tail of an error.
func (b notebook) summary() string {
	var s string
	for _, n := range b {
		s += "; " + n.String()
	}
	return s
}

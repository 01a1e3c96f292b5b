package towers

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/words"
)

const causeIndoor = "an indoor or underground cell"

// placement is a column that can tell that a cell does not reach the open air.
type placement struct {
	*table.Column
	indoor memo[bool]
	// longest is the most bytes in a value that is worth reading.
	longest int
}

const (
	indoorWords = " indoor indoors inside inbuilding inhouse interior interieur interieure interna interno innen innenraum binnen inpandig " +
		"wewnetrzna inomhus innendors underground tunnel tunel souterrain souterraine subterraneo subterranea unterirdisch subway " +
		"femto femtocell femtozelle pico picocell ibs idas 室内 "
	outdoorWords = " outdoor outdoors outside exterior exterieur exterieure externa externo esterno aussen buiten 室外 "
	// kindWords are in the names of columns that say what kind of site a row is.
	kindWords = " type typ tipo class classe category categorie kategorie kind nature natureza environment placement deployment " +
		"installation infra rodzaj soort sitetype celltype anttype "
	yesWords = " 1 10 x y yes true oui ja si sim ya "
	noWords  = " 0 00 n no false non nein nee "
)

// choosePlacements finds the columns that can mark a cell as indoors.
func (l *layout) choosePlacements(c choices) {
	_, chosen := c.columns[rolePlacement]
	for i := range l.columns {
		column := &l.columns[i]
		if chosen && column.Role != rolePlacement {
			continue
		}
		if indoor, longest := indoorTest(column); indoor != nil {
			l.placements = append(l.placements, placement{column, newMemo(indoor), longest})
		}
		if column.Role == rolePlacement {
			l.use(column)
		}
	}
}

// indoorTest returns the test for a column's values, or nil if its name says
// that they are about something else.
func indoorTest(c *table.Column) (indoor func(string) bool, longest int) {
	name := slices.DeleteFunc(words.OfName(c.Name), func(w string) bool { return words.In(w, " is flag indicator ind y n yn ") })
	bare := strings.Join(slices.DeleteFunc(slices.Clone(name), func(w string) bool { return words.In(w, siteWords) }), "")
	isAny := func(vocabulary string) func(string) bool {
		return func(value string) bool { return slices.Contains(strings.Fields(vocabulary), words.Squash(value)) }
	}
	switch {
	case words.In(bare, indoorWords):
		return isAny(yesWords + indoorWords + "i "), 20
	case words.In(bare, outdoorWords):
		return isAny(noWords + indoorWords), 20
	case c.Role == rolePlacement || words.In(strings.Join(name, ""), " sitetype environment "):
		// Canada's register has I for indoor and U for underground.
		return func(value string) bool { return isAny(" i u in ")(value) || saysIndoor(value) }, 100
	case words.AnyIn(name, " shelter cabinet equipment enclosure "): // of a mast's radios
	case words.AnyIn(name, kindWords):
		return saysIndoor, 100
	case words.In(bare, " location ubicacion ubicazione lage emplacement "): // mostly an address, such as Tunnel Road
		return isAny(indoorWords), 12
	}
	return nil, 0
}

func saysIndoor(value string) bool {
	said := words.Split(strings.NewReplacer("in-", "in", "in building", "inbuilding").Replace(strings.ToLower(value)))
	return words.AnyIn(said, indoorWords) && !words.AnyIn(said, outdoorWords)
}

// checkPlacement returns a fault for a cell that is indoors.
func (l *layout) checkPlacement(rec *table.Record) *table.Fault {
	for _, p := range l.placements {
		if field := bytes.TrimSpace(rec.Field(p.Index)); len(field) <= p.longest && p.indoor.of(field) {
			return &table.Fault{Cause: causeIndoor, Value: fmt.Appendf(nil, "%s = %s", p.Name, field)}
		}
	}
	return nil
}

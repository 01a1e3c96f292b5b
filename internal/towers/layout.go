package towers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/textfile"
)

// absent is the index of a column that a file lacks.
const absent = -1

// layout says what the fields of a record mean.
type layout struct {
	names   []string
	columns []column // by falling rank

	// The position is in lat and lon, in x and y, or in one of pairs.
	lat, lon axis
	x, y     *column
	pairs    []*column
	crs      *crs // of the position; nil for degrees, or for planar x and y

	quantities                       []*column
	radios, radioFlags               []*column
	name, status, operator, mcc, mnc int
	networkFields                    []int
	networks                         map[string]*network // by the text of networkFields

	openCellID bool
	used       []Column
	warnings   finding.List
	err        error // why no file may be read in this way
}

// axis is the columns of a latitude or longitude.
type axis struct {
	role                                role
	value, minutes, seconds, hemisphere int
	negative                            bool              // the header says south or west
	letters                             *strings.Replacer // turns the hemispheres of the header's language into N, S, E and W; may be nil
}

func classifyAll(names []string) []column {
	columns := make([]column, len(names))
	for i, name := range names {
		columns[i] = classify(i, name)
	}
	return columns
}

func newLayout(names []string, c choices) *layout {
	l := &layout{names: names, columns: classifyAll(names), crs: c.crs, networks: map[string]*network{}}
	c.apply(l.columns)
	slices.SortStableFunc(l.columns, func(a, b column) int { return cmp.Compare(b.rank, a.rank) })
	l.openCellID = l.hasName(" range ") && l.hasName(" mcc samples changeable averagesignal ")
	l.choosePosition(c)
	l.chooseQuantities()
	l.chooseNetwork()
	l.name, l.status = l.useBest(roleName), l.useBest(roleStatus)
	return l
}

func (l *layout) hasName(vocabulary string) bool {
	return slices.ContainsFunc(l.names, func(n string) bool { return among(squash(n), vocabulary) })
}

// candidates returns the columns of a role, best first.
func (l *layout) candidates(r role, part anglePart) []*column {
	var found []*column
	for i := range l.columns {
		if c := &l.columns[i]; c.role == r && c.part == part {
			found = append(found, c)
		}
	}
	return found
}

func (l *layout) best(r role, part anglePart) *column {
	if found := l.candidates(r, part); len(found) > 0 {
		return found[0]
	}
	return nil
}

// use records that c, which may be nil, is read, and returns its index.
func (l *layout) use(c *column) int {
	if c == nil {
		return absent
	}
	l.used = append(l.used, Column{Role: string(c.role), Name: textfile.Printable(c.name), Number: c.index + 1, Unit: c.unit.String()})
	return c.index
}

func (l *layout) useBest(r role) int { return l.use(l.best(r, wholeAngle)) }

// useOne is use for a column that matters enough to mention its rivals.
func (l *layout) useOne(c *column) int {
	if rivals := l.candidates(c.role, c.part); len(rivals) > 1 && rivals[1].rank == c.rank {
		l.warn(guessed(c.role, "both %s and %s could be the %s; the first was used (see --columns)",
			textfile.Quote(c.name), textfile.Quote(rivals[1].name), c.role))
	} else if c.rank == likely {
		l.warn(guessed(c.role, "column %s was taken for the %s (see --columns)", textfile.Quote(c.name), c.role))
	}
	return l.use(c)
}

func (l *layout) warn(f finding.Finding) { l.warnings = append(l.warnings, f) }

func (l *layout) hasPosition() bool { return l.lat.value != absent || l.x != nil || len(l.pairs) > 0 }

func (l *layout) planar() bool { return l.x != nil && l.crs == nil }

// choosePosition takes the surest of the ways in which the file gives
// positions. Among equally sure ones, degrees come before x and y.
func (l *layout) choosePosition(c choices) {
	l.lat, l.lon = axis{value: absent}, axis{value: absent}
	lat, lon := l.bestAngle(roleLat), l.bestAngle(roleLon)
	x := cmp.Or(l.best(roleX, wholeAngle), l.best(roleEasting, wholeAngle))
	y := cmp.Or(l.best(roleY, wholeAngle), l.best(roleNorthing, wholeAngle))
	pair := l.best(rolePosition, wholeAngle)
	// Doubled, to place ways between the ranks.
	angles, planar, paired := 2*rankOf(lat, lon), 2*rankOf(x, y), 2*rankOf(pair, pair)
	if planar == 2*sure && c.crs == nil {
		planar = 2*likely + 1
		if angles > 0 {
			angles = max(angles, planar)
		}
	}
	switch top := max(angles, planar, paired); {
	case top == 0 || c.namesPosition() && top < 2*named:
	case top == planar && (top > angles || c.crs != nil):
		l.x, l.y = x, y
		l.useOne(x)
		l.useOne(y)
	case top == angles:
		l.lat, l.lon = l.useAxis(lat), l.useAxis(lon)
	default:
		l.pairs = l.candidates(rolePosition, wholeAngle)
		for _, p := range l.pairs {
			l.use(p)
		}
	}
}

// rankOf rates two columns that are needed together.
func rankOf(a, b *column) int {
	switch {
	case a == nil || b == nil:
		return 0
	case a.rank == named || b.rank == named:
		return named
	}
	return min(a.rank, b.rank)
}

// bestAngle prefers decimal degrees to degrees, minutes and seconds.
func (l *layout) bestAngle(r role) *column {
	whole, degrees := l.best(r, wholeAngle), l.best(r, degreesPart)
	if whole == nil || degrees != nil && degrees.rank > whole.rank {
		return degrees
	}
	return whole
}

func (l *layout) useAxis(c *column) axis {
	a := axis{role: c.role, value: l.useOne(c), minutes: absent, seconds: absent}
	if minutes := l.best(c.role, minutesPart); minutes != nil && (c.part == degreesPart || l.best(c.role, degreesPart) == nil && c.rank == named) {
		a.minutes, a.seconds = l.use(minutes), l.use(l.best(c.role, secondsPart))
	}
	a.hemisphere = l.use(l.best(c.role, hemispherePart))
	name := headerWords(c.name)
	if hasWord(name, " rad radian radians gon ") || strings.Contains(strings.ToLower(c.name), "d.mm") {
		l.err = fmt.Errorf("column %s is not in decimal degrees, though its numbers look it: convert them, or rename the column if they are",
			textfile.Quote(c.name))
	}
	a.letters = localHemispheres(name)
	a.negative = hasWord(name, " w west south ") && !hasWord(name, " e east north ")
	return a
}

func (l *layout) chooseQuantities() {
	for _, r := range []role{roleRadius, roleHeight, roleFrequency, rolePower} {
		c := l.best(r, wholeAngle)
		if c == nil {
			continue
		}
		if c.unit != noUnit && !c.unit.fits(r) {
			l.err = fmt.Errorf("column %s: %s is not a unit of %s", textfile.Quote(c.name), c.unit, r)
		}
		if r == roleRadius && l.openCellID && squash(c.name) == "range" {
			l.err = fmt.Errorf("--columns: OpenCelliD's range is how far its measurements spread, not a coverage radius: use --radius or a radio model")
		}
		l.useOne(c)
		l.quantities = append(l.quantities, c)
	}
	for _, c := range l.columns {
		switch name := headerWords(c.name); {
		case c.role != "":
		case hasWord(name, " erp eirp pire ") && l.best(rolePower, wholeAngle) == nil:
			l.warn(remark("column %s is not used: radiated power includes the antenna's gain (to use it, set --gain 0 and --columns power=NAME)", textfile.Quote(c.name)))
		case hasWord(name, " range radius coverage reichweite portee ") && !l.openCellID && l.best(roleRadius, wholeAngle) == nil:
			l.warn(guessed(roleRadius, "column %s is not used; if it is the coverage radius, say so with --columns radius=NAME", textfile.Quote(c.name)))
		}
	}
}

func (l *layout) chooseNetwork() {
	l.operator, l.mcc, l.mnc = l.useBest(roleOperator), absent, absent
	if l.best(roleMCC, wholeAngle) != nil && l.best(roleMNC, wholeAngle) != nil {
		l.mcc, l.mnc = l.useBest(roleMCC), l.useBest(roleMNC)
	}
	l.networkFields = slices.DeleteFunc([]int{l.operator, l.mcc, l.mnc}, func(i int) bool { return i == absent })
	if l.radios = l.candidates(roleRadio, wholeAngle); len(l.radios) == 0 || l.radios[0].rank == likely {
		l.radioFlags = l.candidates(roleRadioFlag, wholeAngle)
	}
	for _, c := range slices.Concat(l.radios, l.radioFlags) {
		l.networkFields = append(l.networkFields, l.use(c))
	}
	slices.Sort(l.networkFields)
}

// numericColumns returns the columns whose numbers can reach the thousands.
func (l *layout) numericColumns() []*column {
	if l.x == nil {
		return l.quantities
	}
	return slices.Concat(l.quantities, []*column{l.x, l.y})
}

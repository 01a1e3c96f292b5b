package towers

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellpath/cellpath/internal/crs"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// layout says what the fields of a record mean.
type layout struct {
	names   []string
	columns table.Columns

	// The position is in lat and lon, in x and y, or in one of pairs.
	lat, lon *table.Axis
	x, y     *table.Column
	pairs    []*table.Column
	crs      *crs.System // of the position; nil for degrees, or for planar x and y

	grid *gridColumn // which changes crs from row to row; may be nil

	units      map[*table.Column]*unitColumn // of quantities, x and y
	antennas   *antennaColumns               // nil if none is read
	placements []placement
	// sightingID names the transmitter in a scanner's list.
	sightingID int
	samples    *table.Column
	updated    int

	quantities                       []*table.Column
	radios, radioFlags               []*table.Column
	name, status, operator, mcc, mnc int
	networkFields                    []int
	networks                         map[string]*network // by the text of networkFields

	openCellID bool
	listsWiFi  bool // it has a column that only Wi-Fi needs
	used       []Column
	warnings   finding.List
	err        error // why no file may be read in this way
}

func classifyAll(names []string) []table.Column {
	columns := make([]table.Column, len(names))
	for i, name := range names {
		columns[i] = classify(i, name)
	}
	return columns
}

func newLayout(names []string, c choices) *layout {
	l := &layout{names: names, columns: classifyAll(names), crs: c.crs, networks: map[string]*network{}}
	c.apply(l.columns)
	l.openCellID = l.hasName(" range ") && l.hasName(" mcc samples changeable averagesignal ")
	l.listsWiFi = l.hasName(" ssid bssid essid ")
	l.choosePosition(c)
	l.chooseGrid()
	l.chooseQuantities(c)
	l.chooseUnits(c)
	if c.antennas {
		l.chooseAntennas()
	}
	l.chooseNetwork()
	l.chooseEvidence()
	l.choosePlacements(c)
	l.checkPhoneLog(c)
	l.name, l.status = l.useBest(roleName), l.useBest(roleStatus)
	return l
}

func (l *layout) hasName(vocabulary string) bool {
	return slices.ContainsFunc(l.names, func(n string) bool { return words.In(words.Squash(n), vocabulary) })
}

// use records that c, which may be nil, is read, and returns its index.
func (l *layout) use(c *table.Column) int {
	if c == nil {
		return table.Absent
	}
	l.used = append(l.used, Column{Role: string(c.Role), Name: textfile.Printable(c.Name), Number: c.Index + 1, Unit: string(c.Unit)})
	return c.Index
}

func (l *layout) useBest(r table.Role) int { return l.use(l.columns.Best(r, table.Whole)) }

// useOne is use for a column that matters enough to mention its rivals.
func (l *layout) useOne(c *table.Column) int {
	if rivals := l.columns.Candidates(c.Role, c.Part); len(rivals) > 1 && rivals[1].Rank == c.Rank {
		l.warn(guessed(c.Role, "both %s and %s could be the %s; the first was used (see --columns)",
			textfile.Quote(c.Name), textfile.Quote(rivals[1].Name), c.Role))
	} else if c.Rank == table.Likely {
		l.warn(guessed(c.Role, "column %s was taken for the %s (see --columns)", textfile.Quote(c.Name), c.Role))
	}
	return l.use(c)
}

func (l *layout) warn(f finding.Finding) { l.warnings = append(l.warnings, f) }

func (l *layout) hasPosition() bool { return l.lat != nil || l.x != nil || len(l.pairs) > 0 }

func (l *layout) planar() bool { return l.x != nil && l.crs == nil && l.grid == nil }

// choosePosition takes the surest of the ways in which the file gives
// positions. Among equally sure ones, degrees come before x and y.
func (l *layout) choosePosition(c choices) {
	lat, lon := l.columns.Axis(roleLat), l.columns.Axis(roleLon)
	x := cmp.Or(l.columns.Best(roleX, table.Whole), l.columns.Best(roleEasting, table.Whole))
	y := cmp.Or(l.columns.Best(roleY, table.Whole), l.columns.Best(roleNorthing, table.Whole))
	pair := l.columns.Best(rolePosition, table.Whole)
	// Doubled, to place ways between the ranks.
	angles, planar, paired := 2*rankOf(degreesOf(lat), degreesOf(lon)), 2*rankOf(x, y), 2*rankOf(pair, pair)
	if planar == 2*table.Sure && c.crs == nil {
		planar = 2*table.Likely + 1
		if angles > 0 {
			angles = max(angles, planar)
		}
	}
	switch top := max(angles, planar, paired); {
	case top == 0 || c.namesPosition() && top < 2*table.Named:
	case top == planar && (top > angles || c.crs != nil):
		l.x, l.y = x, y
		l.useOne(x)
		l.useOne(y)
	case top == angles:
		l.lat, l.lon = l.useAxis(lat), l.useAxis(lon)
	default:
		l.pairs = l.columns.Candidates(rolePosition, table.Whole)
		for _, p := range l.pairs {
			l.use(p)
		}
	}
}

// rankOf rates two columns that are needed together.
func rankOf(a, b *table.Column) table.Rank {
	switch {
	case a == nil || b == nil:
		return 0
	case a.Rank == table.Named || b.Rank == table.Named:
		return table.Named
	}
	return min(a.Rank, b.Rank)
}

// degreesOf returns the main column of an axis, which may be nil.
func degreesOf(x *table.Axis) *table.Column {
	if x == nil {
		return nil
	}
	return x.Columns[0]
}

func (l *layout) useAxis(x *table.Axis) *table.Axis {
	l.useOne(x.Columns[0])
	for _, c := range x.Columns[1:] {
		l.use(c)
	}
	l.err = cmp.Or(x.Check(), l.err)
	return x
}

func (l *layout) chooseQuantities(chosen choices) {
	for _, r := range []table.Role{roleRadius, roleHeight, roleFrequency, rolePower} {
		c := l.columns.Best(r, table.Whole)
		if c == nil {
			continue
		}
		if c.Unit != quantity.NoUnit && !fits(c.Unit, r) {
			l.err = fmt.Errorf("column %s: %s is not a unit of %s", textfile.Quote(c.Name), c.Unit, r)
		}
		if r == roleRadius && l.openCellID && words.Squash(c.Name) == "range" {
			l.err = fmt.Errorf("--columns: OpenCelliD's range is how far its measurements spread, not a coverage radius: use --radius or a radio model")
		}
		l.useOne(c)
		l.quantities = append(l.quantities, c)
	}
	lacks := func(r table.Role) bool {
		_, settled := chosen.columns[r]
		return !settled && l.columns.Best(r, table.Whole) == nil
	}
	for _, c := range l.columns {
		switch name := words.OfName(c.Name); {
		case c.Role != "":
		case words.AnyIn(name, " erp eirp pire ") && lacks(rolePower):
			l.warn(remark("column %s is not used: radiated power includes the antenna's gain (to use it, set --gain 0 and --columns power=NAME)", textfile.Quote(c.Name)))
		case words.AnyIn(name, " range radius coverage reichweite portee ") && !l.openCellID && lacks(roleRadius):
			l.warn(guessed(roleRadius, "column %s is not used; if it is the coverage radius, say so with --columns radius=NAME, and if not with radius=none", textfile.Quote(c.Name)))
		}
	}
}

func (l *layout) chooseNetwork() {
	l.operator, l.mcc, l.mnc = l.useBest(roleOperator), table.Absent, table.Absent
	if l.columns.Best(roleMCC, table.Whole) != nil && l.columns.Best(roleMNC, table.Whole) != nil {
		l.mcc, l.mnc = l.useBest(roleMCC), l.useBest(roleMNC)
	}
	l.networkFields = slices.DeleteFunc([]int{l.operator, l.mcc, l.mnc}, func(i int) bool { return i == table.Absent })
	if l.radios = l.columns.Candidates(roleRadio, table.Whole); len(l.radios) == 0 || l.radios[0].Rank == table.Likely {
		l.radioFlags = l.columns.Candidates(roleRadioFlag, table.Whole)
	}
	for _, c := range slices.Concat(l.radios, l.radioFlags) {
		l.networkFields = append(l.networkFields, l.use(c))
	}
	slices.Sort(l.networkFields)
}

// numericColumns returns the columns whose values have decimal marks.
func (l *layout) numericColumns() []*table.Column {
	columns := slices.Concat(l.quantities, []*table.Column{l.x, l.y, l.samples})
	if l.lat != nil {
		columns = slices.Concat(columns, l.lat.Columns, l.lon.Columns)
	}
	return slices.DeleteFunc(columns, func(c *table.Column) bool { return c == nil })
}

package towers

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/geo"
)

// Cell is what a file says about one transmitter. Radius and Height, above
// the ground, are in metres. A field is NaN when the file does not say.
type Cell struct {
	Radius, Height, FrequencyMHz, PowerDBm float64
	// Azimuth is clockwise from north, and Tilt downwards, in degrees. They are
	// read only with Options.Antennas.
	Azimuth, Tilt float64
}

// DB holds the sites of a tower file, numbered from 0 in the order of its
// spatial index. It never changes, so goroutines may share it. Slices that its
// methods return are its own and must not be modified.
type DB struct {
	index
	kinds    []Cell
	networks []*network
	profiles []profile
	groups   []group
	// The groups' cells and profiles.
	groupCells    []Cell
	groupProfiles []uint32
	names         nameList
	summary       Summary
}

// profile is a row without its position and name. Most files have few.
type profile struct{ kind, network uint32 }

// group is the several profiles of a site, as ranges of DB.groupCells and
// DB.groupProfiles.
type group struct{ cells, profiles [2]uint32 }

// The flags in an entry's profile.
const (
	grouped = 1 << 31 // the rest is a number in DB.groups
	weak    = 1 << 30 // every row at the site is weak
)

// Weak reports whether every row at a site has fewer than FirmSamples samples or
// is older than FirmYears.
func (db *DB) Weak(site int) bool { return db.sites[site].profile&weak != 0 }

// Len returns the number of sites.
func (db *DB) Len() int { return len(db.sites) }

// Planar reports whether positions are x and y in metres, not degrees.
func (db *DB) Planar() bool { return db.planar }

// Summary says how the file was read.
func (db *DB) Summary() Summary { return db.summary }

// Position returns where a site is. For a planar file, Lon holds x and Lat y.
func (db *DB) Position(site int) geo.Position {
	return geo.Position{Lat: db.sites[site].y, Lon: db.sites[site].x}
}

// Row returns the first data row that was kept for a site, counting all of the
// file's data rows from 0.
func (db *DB) Row(site int) int { return int(db.sites[site].row) }

// Cells returns the distinct cells at a site, each as some row gave it. It
// does not allocate.
func (db *DB) Cells(site int) []Cell {
	p := db.sites[site].profile &^ weak
	if p&grouped != 0 {
		r := db.groups[p&^grouped].cells
		return db.groupCells[r[0]:r[1]:r[1]]
	}
	k := db.profiles[p].kind
	return db.kinds[k : k+1 : k+1]
}

// Kinds returns the distinct cells of all sites.
func (db *DB) Kinds() []Cell { return slices.Clip(db.kinds) }

// Label describes a site on one printable line, by its name, operators and
// radios. It is empty if the file gives none of them.
func (db *DB) Label(site int) string {
	e := db.sites[site]
	e.profile &^= weak
	profiles := []uint32{e.profile}
	if e.profile&grouped != 0 {
		r := db.groups[e.profile&^grouped].profiles
		profiles = db.groupProfiles[r[0]:r[1]]
	}
	var operators, radios []string
	for _, p := range profiles {
		n := db.networks[db.profiles[p].network]
		operators = append(operators, n.operators()...)
		radios = append(radios, n.radios...)
	}
	parts := []string{db.names.of(e.row), strings.Join(distinct(operators), ", "), strings.Join(distinct(radios), "/")}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " · ")
}

// distinct sorts a list in place and drops its repeats.
func distinct[T cmp.Ordered](list []T) []T {
	slices.Sort(list)
	return slices.Compact(list)
}

// merger combines the rows at one position, and shares equal results.
type merger struct {
	db              *DB
	known           map[string]uint32
	profiles, kinds []uint32
	key             []byte
}

func (m *merger) merge(rows []entry) entry {
	site, allWeak := rows[0], uint32(weak)
	m.profiles, m.key = m.profiles[:0], m.key[:0]
	for _, e := range rows {
		site.row = min(site.row, e.row)
		m.profiles = append(m.profiles, e.profile&^weak)
		allWeak &= e.profile
	}
	if m.profiles = distinct(m.profiles); len(m.profiles) == 1 {
		site.profile = m.profiles[0] | allWeak
		return site
	}
	for _, p := range m.profiles {
		m.key = binary.LittleEndian.AppendUint32(m.key, p)
	}
	id, ok := m.known[string(m.key)]
	if !ok {
		id = m.addGroup()
		m.known[string(m.key)] = id
	}
	site.profile = grouped | allWeak | id
	return site
}

func (m *merger) addGroup() uint32 {
	db := m.db
	var g group
	g.cells[0], g.profiles[0] = uint32(len(db.groupCells)), uint32(len(db.groupProfiles))
	m.kinds = m.kinds[:0]
	for _, p := range m.profiles {
		m.kinds = append(m.kinds, db.profiles[p].kind)
	}
	for _, k := range distinct(m.kinds) {
		db.groupCells = append(db.groupCells, db.kinds[k])
	}
	db.groupProfiles = append(db.groupProfiles, m.profiles...)
	g.cells[1], g.profiles[1] = uint32(len(db.groupCells)), uint32(len(db.groupProfiles))
	db.groups = append(db.groups, g)
	return uint32(len(db.groups) - 1)
}

// cellKey is a Cell that equals itself even with NaN fields.
type cellKey [6]uint64

func (c Cell) key() cellKey {
	return cellKey{
		math.Float64bits(c.Radius), math.Float64bits(c.Height),
		math.Float64bits(c.FrequencyMHz), math.Float64bits(c.PowerDBm),
		math.Float64bits(c.Azimuth), math.Float64bits(c.Tilt),
	}
}

package towers

import (
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/words"
)

// The roles of columns. The values are the keys of Options.Columns.
const (
	roleLat                       = table.Lat
	roleLon                       = table.Lon
	roleX              table.Role = "x"
	roleY              table.Role = "y"
	rolePosition                  = table.Position
	roleRadius         table.Role = "radius"
	roleHeight         table.Role = "height"
	roleFrequency      table.Role = "frequency"
	rolePower          table.Role = "power"
	roleOperator       table.Role = "operator"
	roleMCC            table.Role = "mcc"
	roleMNC            table.Role = "mnc"
	roleRadio          table.Role = "radio"
	roleName           table.Role = "name"
	roleSamples        table.Role = "samples"
	roleUpdated        table.Role = "updated"
	rolePlacement      table.Role = "placement"
	roleSignal         table.Role = "signal"
	roleAzimuth        table.Role = "azimuth"
	roleTilt           table.Role = "tilt"
	roleMechanicalTilt table.Role = "mechanical-tilt"
	roleElectricalTilt table.Role = "electrical-tilt"
	// Roles that users cannot name.
	roleEasting   table.Role = "easting"
	roleNorthing  table.Role = "northing"
	roleRadioFlag table.Role = "radio flag"
	roleStatus    table.Role = "status"
	roleUnit      table.Role = "unit"
)

func nameableRoles() []table.Role {
	return []table.Role{
		roleLat, roleLon, roleX, roleY, rolePosition, roleRadius, roleHeight, roleFrequency, rolePower,
		roleOperator, roleMCC, roleMNC, roleRadio, roleName, roleSamples, roleUpdated, rolePlacement, roleSignal,
		roleAzimuth, roleTilt, roleMechanicalTilt, roleElectricalTilt,
	}
}

// classify tells a column's role from its name.
func classify(index int, name string) table.Column {
	c := table.Column{Index: index, Name: name}
	if len(name) > 100 {
		return c
	}
	all := words.OfName(name)
	var core []string
	c.Unit, core = quantity.UnitInName(all)
	core = slices.DeleteFunc(core, func(w string) bool { return words.In(w, siteWords) || words.In(w, unitWords) })
	bare := strings.Join(slices.DeleteFunc(slices.Clone(core), func(w string) bool { return words.In(w, " wgs 84 deg degrees ") }), "")
	for _, s := range vocabulary() {
		if words.In(bare, s.names) || words.In(strings.Join(all, ""), s.names) {
			c.Role, c.Rank = s.role, s.rank
			return refined(c, all)
		}
	}
	if c.ClassifyAngle(all, siteWords) {
		return c
	}
	if _, ok := quantity.UnitOf(name); ok {
		c.Role = roleUnit
		return c
	}
	if classifyPlanar(&c, core, words.AnyIn(all, " epsg ")) {
		return c
	}
	if rank, ok := isSignal(all); ok {
		c.Role, c.Rank = roleSignal, rank
		return c
	}
	switch {
	case words.In(bare, " altitude alt ") && words.AnyIn(all, " antenna antenne antena agl ground "):
		// A bare altitude or elevation is above the sea, and of no use.
		c.Role, c.Rank = roleHeight, table.Likely
	case words.AnyIn(core, " height hauteur altura hoogte ") && !isAboveSea(core) && !words.AnyIn(core, " error unit units "):
		c.Role, c.Rank = roleHeight, table.Likely
	case words.AnyIn(core, " operator operateur betreiber operador operadora operatore "):
		c.Role, c.Rank = roleOperator, table.Likely
	case words.In(strings.Join(all, ""), inServiceNames):
		c.Role, c.Rank = roleStatus, table.Likely
	case len(core) == 0 && words.AnyIn(all, " site station tower ") && len(all) == 1:
		c.Role, c.Rank = roleName, table.Good
	case isRadioFlag(core):
		c.Role, c.Rank = roleRadioFlag, table.Sure
	}
	return c
}

// isAboveSea reports whether a height's name says that it is not above the ground.
func isAboveSea(name []string) bool {
	return words.AnyIn(name, " sea asl amsl msl masl mer mar msnm snm slm nap ngf aod elevation terrain ellipsoid ellipsoidal ") ||
		strings.HasSuffix(" "+strings.Join(name, " "), " s l") // a.s.l., m.s.l.
}

// refined corrects the role that a synonym gave.
func refined(c table.Column, all []string) table.Column {
	switch {
	case c.Role == roleRadio && c.Unit.Dimension() == quantity.Length:
		c.Role = roleRadius // Spanish
	case c.Role == roleHeight && c.Rank == table.Sure && words.AnyIn(all, " tower mast support "):
		c.Rank = table.Good // the antenna's own height is better
	}
	return c
}

// classifyPlanar recognises x and y, and the axes of a national grid.
func classifyPlanar(c *table.Column, core []string, hasCode bool) bool {
	core = slices.DeleteFunc(slices.Clone(core), table.QualifiesPosition)
	if len(core) == 0 {
		return false
	}
	// A name such as "x_lambert93" is about a grid.
	grid := hasCode || words.AnyIn(core, " utm lambert lv l gk rd osgb mercator ch ")
	switch first := core[0]; {
	case len(core) == 1 && words.In(first, " x xcoord "):
		c.Role = roleX
	case len(core) == 1 && words.In(first, " y ycoord "):
		c.Role = roleY
	case words.AnyIn(core, " easting eastings east rechtswert ostwert ") || len(core) == 1 && first == "e" || grid && words.AnyIn(core, " x e "):
		c.Role = roleEasting
	case words.AnyIn(core, " northing northings north hochwert nordwert ") || len(core) == 1 && first == "n" || grid && words.AnyIn(core, " y n "):
		c.Role = roleNorthing
	default:
		return false
	}
	if c.Rank = table.Sure; !fits(c.Unit, c.Role) {
		c.Unit = quantity.NoUnit
	}
	return true
}

// isRadioFlag recognises a yes-or-no column such as "site_4g" or OSM's
// "communication:lte".
func isRadioFlag(core []string) bool {
	core = slices.DeleteFunc(slices.Clone(core), func(w string) bool { return words.In(w, " has is communication phone ") })
	name := strings.Join(core, "")
	return radioNamed(name) != ""
}

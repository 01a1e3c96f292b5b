package towers

import (
	"regexp"
	"slices"
	"strings"
)

// role is what a column holds. The values are the keys of Options.Columns.
type role string

const (
	roleLat       role = "lat"
	roleLon       role = "lon"
	roleX         role = "x"
	roleY         role = "y"
	rolePosition  role = "position"
	roleRadius    role = "radius"
	roleHeight    role = "height"
	roleFrequency role = "frequency"
	rolePower     role = "power"
	roleOperator  role = "operator"
	roleMCC       role = "mcc"
	roleMNC       role = "mnc"
	roleRadio     role = "radio"
	roleName      role = "name"
	// Roles that users cannot name.
	roleEasting   role = "easting"
	roleNorthing  role = "northing"
	roleRadioFlag role = "radio flag"
	roleStatus    role = "status"
)

func nameableRoles() []role {
	return []role{
		roleLat, roleLon, roleX, roleY, rolePosition, roleRadius, roleHeight, roleFrequency, rolePower,
		roleOperator, roleMCC, roleMNC, roleRadio, roleName,
	}
}

// How surely a column's name gives its role.
const (
	likely = 1 + iota
	good
	sure
	named // by the user
)

// anglePart is what a column holds of a latitude or longitude.
type anglePart int

const (
	wholeAngle anglePart = iota
	degreesPart
	minutesPart
	secondsPart
	hemispherePart
)

// column is a column and what its name says.
type column struct {
	index int
	name  string
	role  role // empty if unknown
	rank  int
	part  anglePart
	unit  unit
	marks decimalMarks
}

var camelCase = regexp.MustCompile(`(\pL\p{Ll})(\p{Lu})`)

// headerWords also splits "siteLat", and keeps "dBm" and "MHz" whole.
func headerWords(name string) []string {
	for range 2 { // matches overlap in "FreqTxMHz"
		name = camelCase.ReplaceAllString(name, "$1 $2")
	}
	return words(name)
}

// classify tells a column's role from its name.
func classify(index int, name string) column {
	c := column{index: index, name: name}
	if len(name) > 100 {
		return c
	}
	all := headerWords(name)
	var core []string
	for i, w := range all {
		if u := unitOf(w); u != noUnit && i > 0 {
			c.unit = u
		} else if !among(w, siteWords) && !among(w, unitWords) {
			core = append(core, w)
		}
	}
	bare := strings.Join(slices.DeleteFunc(slices.Clone(core), func(w string) bool { return w == "wgs" || w == "84" }), "")
	for _, s := range vocabulary() {
		if among(bare, s.names) || among(strings.Join(all, ""), s.names) {
			c.role, c.rank = s.role, s.rank
			return c.refined(all)
		}
	}
	if c.classifyAngle(all) || c.classifyPlanar(core) {
		return c
	}
	switch {
	case among(bare, " altitude alt ") && hasWord(all, " antenna antenne antena agl ground "):
		// A bare altitude or elevation is above the sea, and of no use.
		c.role, c.rank = roleHeight, likely
	case hasWord(core, " height hauteur altura hoogte ") && !isAboveSea(core) && !hasWord(core, " error unit units "):
		c.role, c.rank = roleHeight, likely
	case hasWord(core, " operator operateur betreiber operador operadora operatore "):
		c.role, c.rank = roleOperator, likely
	case among(strings.Join(all, ""), inServiceNames):
		c.role, c.rank = roleStatus, likely
	case len(core) == 0 && hasWord(all, " site station tower ") && len(all) == 1:
		c.role, c.rank = roleName, good
	case isRadioFlag(core):
		c.role, c.rank = roleRadioFlag, sure
	}
	return c
}

// isAboveSea reports whether a height's name says that it is not above the ground.
func isAboveSea(name []string) bool {
	return hasWord(name, " sea asl amsl msl masl mer mar msnm snm slm nap ngf aod elevation terrain ellipsoid ellipsoidal ") ||
		strings.HasSuffix(" "+strings.Join(name, " "), " s l") // a.s.l., m.s.l.
}

// refined corrects the role that a synonym gave.
func (c column) refined(all []string) column {
	switch {
	case c.role == roleRadio && c.unit.measures() == roleRadius:
		c.role = roleRadius // Spanish
	case c.role == roleHeight && c.rank == sure && hasWord(all, " tower mast support "):
		c.rank = good // the antenna's own height is better
	}
	return c
}

func hasWord(list []string, vocabulary string) bool {
	return slices.ContainsFunc(list, func(w string) bool { return among(w, vocabulary) })
}

// classifyAngle recognises a latitude or longitude, or a part of one.
func (c *column) classifyAngle(all []string) bool {
	if len(all) == 1 {
		all = splitAngleName(all[0])
	}
	if len(all) > 1 && all[0] == "dl" && all[1] == "geogr" { // Polish; elsewhere DL is the downlink
		all = []string{"lon"}
	}
	lat, lon := hasWord(all, latWords), hasWord(all, lonWords)
	switch {
	case hasWord(all, " error err accuracy acc uncertainty precision std sd sigma delta offset "):
		return false
	case lat && lon:
		c.role, c.rank = rolePosition, likely
		return true
	case lat:
		c.role = roleLat
	case lon:
		c.role = roleLon
	default:
		return false
	}
	c.rank = sure
	for _, w := range all {
		switch {
		case among(w, " dir direction ns ew hem hemi hemisphere ref h "):
			c.part = hemispherePart
		case among(w, degreeWords+"d ") && c.part == wholeAngle:
			c.part = degreesPart
		case among(w, " min mins minute minutes minuten mn m "):
			c.part = minutesPart
		case among(w, " sec secs second seconds secondes sekunden sek sc s "):
			c.part = secondsPart
		case !among(w, latWords+lonWords+siteWords+positionWords+"x y n e w north east south west "):
			c.rank = likely
		}
	}
	// "Latitude (deg min sec)" holds all of them.
	if hasWord(all, " dd dec decimal ") && c.part == degreesPart || hasWord(all, degreeWords+"d dd ") && hasWord(all, " min minutes m mm ") {
		c.part = wholeAngle
	}
	return true
}

var runTogetherAngle = regexp.MustCompile(`^(site|tower|cell|geo|gps|[xy])?(lat|latitude|lon|long|lng|longitude)(deg|min|sec|dir)?$`)

// splitAngleName splits a name such as "LATDEG" or "sitelon".
func splitAngleName(word string) []string {
	if m := runTogetherAngle.FindStringSubmatch(word); m != nil {
		return strings.Fields(strings.Join(m[1:], " "))
	}
	switch word {
	case "ns":
		return []string{"lat", word}
	case "ew":
		return []string{"lon", word}
	}
	return []string{word}
}

// classifyPlanar recognises x and y, and the axes of a national grid.
func (c *column) classifyPlanar(core []string) bool {
	core = slices.DeleteFunc(slices.Clone(core), func(w string) bool { return among(w, positionWords+degreeWords) })
	if len(core) == 0 {
		return false
	}
	// A name such as "x_lambert93" is about a grid.
	grid := hasWord(core, " utm lambert lv l gk rd osgb mercator ch ")
	switch first := core[0]; {
	case len(core) == 1 && among(first, " x xcoord "):
		c.role = roleX
	case len(core) == 1 && among(first, " y ycoord "):
		c.role = roleY
	case hasWord(core, " easting eastings east rechtswert ostwert ") || len(core) == 1 && first == "e" || grid && hasWord(core, " x e "):
		c.role = roleEasting
	case hasWord(core, " northing northings north hochwert nordwert ") || len(core) == 1 && first == "n" || grid && hasWord(core, " y n "):
		c.role = roleNorthing
	default:
		return false
	}
	if c.rank = sure; !c.unit.fits(c.role) {
		c.unit = noUnit
	}
	return true
}

// isRadioFlag recognises a yes-or-no column such as "site_4g" or OSM's
// "communication:lte".
func isRadioFlag(core []string) bool {
	core = slices.DeleteFunc(slices.Clone(core), func(w string) bool { return among(w, " has is communication phone ") })
	name := strings.Join(core, "")
	return radioNamed(name) != ""
}

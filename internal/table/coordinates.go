package table

import (
	"regexp"
	"strings"

	"github.com/cellpath/cellpath/internal/words"
)

// Words in the names of coordinates.
//
//nolint:misspell // as real files spell them
const (
	positionWords = " geo gps wgs 84 etrs 89 nad 83 epsg 4326 dd dec decimal decimale dezimal dms coord coords coordinate " +
		"coordonnee coordenada koordinate koordinat cor nb cd geographic geografische geogr geograficzna position pos location loc point "
	degreeWords = " deg degs degree degrees dg degres grad grados gradi graus "
	latWords    = " lat latitude lattitude latitud latitudine latdec latdd breite breitengrad breedtegraad szerokosc lintang " +
		"szer enlem sirka breddegrad leveysaste широта 纬度 緯度 위도 "
	lonWords = " lon lng long longitude longtitude longitud longitudine londec longdec londd longdd lange laenge langengrad " +
		"laengengrad lengtegraad dlugosc bujur boylam delka lengdegrad pituusaste долгота 经度 経度 經度 경도 "
)

// QualifiesPosition reports whether a word, such as "gps" or "deg", only says
// that a column holds a coordinate, and not which.
func QualifiesPosition(word string) bool { return words.In(word, positionWords+degreeWords) }

// ClassifyAngle recognises a latitude or longitude, a part of one, or both, by
// the words of c's name. Words in the vocabulary filler do not lower its rank.
func (c *Column) ClassifyAngle(all []string, filler string) bool {
	if len(all) == 1 {
		all = splitAngleName(all[0])
	}
	if len(all) > 1 && all[0] == "dl" && all[1] == "geogr" { // Polish; elsewhere DL is the downlink
		all = []string{"lon"}
	}
	lat, lon := words.AnyIn(all, latWords), words.AnyIn(all, lonWords)
	switch {
	case words.AnyIn(all, " error err accuracy acc uncertainty precision std sd sigma delta offset "):
		return false
	case lat && lon:
		c.Role, c.Rank = Position, Likely
		return true
	case lat:
		c.Role = Lat
	case lon:
		c.Role = Lon
	default:
		return false
	}
	c.Rank = Sure
	for _, w := range all {
		switch {
		case words.In(w, " dir direction ns ew hem hemi hemisphere ref h "):
			c.Part = Hemisphere
		case words.In(w, degreeWords+"d ") && c.Part == Whole:
			c.Part = Degrees
		case words.In(w, " min mins minute minutes minuten mn m "):
			c.Part = Minutes
		case words.In(w, " sec secs second seconds secondes sekunden sek sc s "):
			c.Part = Seconds
		case !words.In(w, latWords+lonWords+filler+positionWords+"x y n e w north east south west "):
			c.Rank = Likely
		}
	}
	// "Latitude (deg min sec)" holds all of them.
	if words.AnyIn(all, " dd dec decimal ") && c.Part == Degrees || words.AnyIn(all, degreeWords+"d dd ") && words.AnyIn(all, " min minutes m mm ") {
		c.Part = Whole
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

package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// Axis reads a latitude or longitude from the columns that hold its parts.
type Axis struct {
	// Columns are those that it reads, first that of the degrees.
	Columns []*Column

	axis                                quantity.Axis
	value, minutes, seconds, hemisphere int
	negative                            bool              // the header says south or west
	letters                             *strings.Replacer // turns the hemispheres of the header's language into N, S, E and W; may be nil
}

// Axis returns the way to read Lat or Lon, or nil if no column holds it. It
// prefers decimal degrees to degrees, minutes and seconds.
func (cs Columns) Axis(r Role) *Axis {
	c, degrees := cs.Best(r, Whole), cs.Best(r, Degrees)
	if c == nil || degrees != nil && degrees.Rank > c.Rank {
		c = degrees
	}
	if c == nil {
		return nil
	}
	minutes, seconds, hemisphere := cs.Best(r, Minutes), cs.Best(r, Seconds), cs.Best(r, Hemisphere)
	if minutes == nil || c.Part != Degrees && (degrees != nil || c.Rank != Named) {
		minutes, seconds = nil, nil
	}
	name := words.OfName(c.Name)
	x := &Axis{
		Columns: slices.DeleteFunc([]*Column{c, minutes, seconds, hemisphere}, func(c *Column) bool { return c == nil }),
		axis:    quantity.Latitude,
		value:   c.Index, minutes: IndexOf(minutes), seconds: IndexOf(seconds), hemisphere: IndexOf(hemisphere),
		negative: words.AnyIn(name, " w west south ") && !words.AnyIn(name, " e east north "),
		letters:  localHemispheres(name),
	}
	if r == Lon {
		x.axis = quantity.Longitude
	}
	return x
}

// Check returns an error if the header says that the numbers are not degrees.
func (x *Axis) Check() error {
	name := x.Columns[0].Name
	if words.AnyIn(words.OfName(name), " rad radian radians gon ") || strings.Contains(strings.ToLower(name), "d.mm") {
		return fmt.Errorf("column %s is not in decimal degrees, though its numbers look it: convert them, or rename the column if they are",
			textfile.Quote(name))
	}
	return nil
}

// Read returns the angle of a record in degrees.
func (x *Axis) Read(rec *Record) (float64, *Fault) {
	field := rec.Field(x.value)
	v, ok := quantity.ParsePlain(field)
	if ok && x.minutes == Absent && x.hemisphere == Absent && !x.negative {
		return v, nil
	}
	a := quantity.Angle{Degrees: v}
	switch {
	case x.minutes != Absent:
		a.Degrees, ok = quantity.JoinSexagesimal(rec.Cell(x.value), rec.Cell(x.minutes), rec.Cell(x.seconds))
	case !ok:
		a, ok = quantity.ParseAngle(x.inEnglish(string(field)))
	}
	if !ok {
		return 0, Unreadable(field)
	}
	if side := rec.Cell(x.hemisphere); side != "" {
		if a.Hemisphere = quantity.HemisphereNamed(x.inEnglish(side), x.axis); a.Hemisphere == 0 {
			return 0, &Fault{Cause: "unknown hemisphere", Value: rec.Field(x.hemisphere)}
		}
	} else if x.negative && a.Hemisphere == 0 {
		a.Degrees = -math.Abs(a.Degrees)
	}
	v, err := a.Signed(x.axis)
	return v, AngleFault(err, field)
}

// localHemispheres returns the hemisphere letters of a header's language, or
// nil. "Longitude" does not tell: it is French, and used in German files too.
func localHemispheres(name []string) *strings.Replacer {
	switch {
	case words.AnyIn(name, " longitud longitudine "):
		return strings.NewReplacer("O", "W")
	case words.AnyIn(name, " lange laenge langengrad laengengrad lengtegraad "):
		return strings.NewReplacer("O", "E")
	case words.AnyIn(name, " lintang bujur "):
		return strings.NewReplacer("LU", "N", "LS", "S", "BT", "E", "BB", "W")
	}
	return nil
}

// inEnglish translates a value's hemisphere, unless it is spelt out.
func (x *Axis) inEnglish(text string) string {
	if x.letters == nil || quantity.HemisphereNamed(text, x.axis) != 0 {
		return text
	}
	return x.letters.Replace(text)
}

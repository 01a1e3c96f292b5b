package towers

import (
	"fmt"
	"strings"
	"testing"
)

func TestAUnitIsNeverIgnored(t *testing.T) {
	for _, c := range []struct{ header, values, want, warning string }{
		{"radius,radius_unit", "3000,ft", "r914.4", ""},
		{"RadiusUOM,Radius", "Nautical Miles,2", "r3704", ""},
		{"radius,radius_unit", "3000,", "r3000", ""},
		{"radius,radius_unit", "2 km,ft", "r2000", ""},
		{"radius_ft,radius_unit", "1000,feet", "r304.8", ""},
		{"radius,unit", "2,km", "r2000", ""},
		{"radius,distance_units,height", "2,km,30", "r2000 h30", ""},
		{"radius,unit,height,unit", "2,km,100,ft", "r2000 h30.48", ""},
		{"radius,height,units", "1000,100,ft", "r304.8 h30.48", "was taken for the unit"},
		{"radius,to_road,unit", "2,5,km", "r2000", "was taken for the unit"},
		{"radius,power,unit", "500,10,W", "r500 p40", ""},
		{"radius,unit", "500,362", "r500", ""},
		{"radius,unit", "500,furlongs", "r500", "units that are not known"},
		{"radius_m,height,unit", "500,100,ft", "r500 h30.48", ""},
		{"antenna_height,height_unit", "100,ft AGL", "h30.48", ""},
		{"antenna_height,tower_height,tower_height_unit", "30,200,ft", "h30", ""},
		{"Höhe,Höhe Einheit", "100,Fuß", "h30.48", ""},
		{"height,height_unit", "430,m AMSL", "", "not a usable height"},
		{"FREQUENCY,TRANSMITTER_POWER,TRANSMITTER_POWER_UNIT", "778000000,20,W", "f778 p43.0103", ""},
		{"freq,freq_units", "800000,kHz", "f800", ""},
		{"Radius (nautical miles)", "1", "r1852", ""},
		{"radius_yd,height (cm)", "1000,3000", "r914.4 h30", ""},
		{"ft_height", "100", "h30.48", ""},
	} {
		db := mustLoad(t, fmt.Sprintf("lat,lon,%s\n1.5,2,%s\n", c.header, c.values), Options{})
		if got := strings.TrimSpace(strings.TrimPrefix(describe(db), "1.5 2")); got != c.want || c.warning == "" && len(db.Summary().Warnings) > 0 {
			t.Errorf("%s = %s: got %q and %q, want %q", c.header, c.values, got, db.Summary().Warnings, c.want)
		}
		wantWarning(t, db, c.warning)
	}
}

func TestUnitsDifferFromRowToRow(t *testing.T) {
	for _, c := range []struct{ text, columns, want, skipped string }{
		{"lat,lon,radius,radius_unit\n1,1,2,km\n2,1,100,ft\n3,1,5,furlongs\n4,1,5,W\n", "", "1 1 r2000; 2 1 r30.48", `2 rows, the radius is in an unknown unit (line 4: "5 furlongs"`},
		{"lat,lon,radius_m,radius_unit\n1,1,2,m\n2,1,100,ft\n", "", "1 1 r2", "in one unit by its header"},
		{"lat,lon,Reach,Reach unit\n1,1,2,km\n", "radius=Reach", "1 1 r2000", ""},
		{"lat,lon,radius,radius_unit\n1,1,2,x\n", "radius=radius:km", "1 1 r2000", ""},
		{"x,y,radius,unit\n1,2,0.5,km\n", "", "2000 1000 r500", ""},
	} {
		db := mustLoad(t, c.text, naming(c.columns))
		if got := describe(db); got != c.want || !strings.Contains(fmt.Sprint(db.Summary().Skips), c.skipped) {
			t.Errorf("%q: got %s, skipping %v", c.text, got, db.Summary().Skips)
		}
	}
}

func TestUnitsAmongProperties(t *testing.T) {
	features := func(properties string) string {
		return `"features":[{"type":"Feature","geometry":{"type":"Point","coordinates":[2,1]},"properties":{` + properties + `}}]`
	}
	for _, text := range []string{
		`{` + features(`"radius":1000,"uom":"FT"`) + `}`,
		`{` + features(`"radius":{"value":1000,"unit":"ft"}`) + `}`,
		`{` + features(`"radius":1000,"units":{"radius":"ft"}`) + `}`,
		`{"units":"feet",` + features(`"radius":1000`) + `}`,
		`{"metadata":{"radius_unit":"km"},` + features(`"radius":1000,"radius_unit":"ft"`) + `}`,
		`{` + features(`"radius_ft":1000`) + `,"units":"ft"}`,
		`<kml><Placemark><ExtendedData><Data name="radius"><value>1000</value></Data><Data name="radiusUnit"><value>ft</value></Data>` +
			`</ExtendedData><Point><coordinates>2,1</coordinates></Point></Placemark></kml>`,
	} {
		if got := describe(mustLoad(t, text, Options{})); got != "1 2 r304.8" {
			t.Errorf("%s: got %s", text, got)
		}
	}
	wantRefusal(t, `{`+features(`"radius":1000`)+`,"units":"ft"}`, Options{}, "units only after its records")
}

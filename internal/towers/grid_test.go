package towers

import "testing"

func TestATableNamesItsGrid(t *testing.T) {
	// The coordinates are GDAL's.
	const nice, zurich = "1043310.291,6298259.446", "465290.1220,5249718.7835"
	for _, c := range []struct{ text, columns, want string }{
		{"x_lambert_93,y_lambert_93\n" + nice, "", "43.7 7.26"},
		{"X_L93,Y_L93\n" + nice, "", "43.7 7.26"},
		{"X (EPSG:25832),Y (EPSG:25832)\n" + zurich, "", "47.4 8.54"},
		{"UTM32N_E,UTM32N_N\n" + zurich, "", "47.4 8.54"},
		{"x,y\n" + zurich, "crs=ETRS89 / UTM zone 32N", "47.4 8.54"},
		{"easting,northing,epsg\n" + zurich + ",32632\n" + nice + ",2154\n" + nice + ",27700", "", "47.4 8.54; 43.7 7.26"},
		{"zone,easting,northing\n32T," + zurich + "\n33," + zurich + "\n99," + zurich, "crs=25832", "47.4 8.54; 47.4 14.54"},
		{"x,y\n" + zurich + "\n8.54,47.4", "crs=32632", "47.4 8.54"},
	} {
		if db := mustLoad(t, c.text, naming(c.columns)); describe(db) != c.want || db.Planar() || db.Summary().CRS == "" {
			t.Errorf("%q: got %s from %+v", c.text, describe(db), db.Summary())
		}
	}
	for _, header := range []string{"x_utm,y_utm", "x_ed50_utm30n,y_ed50_utm30n", "UTM32_E,UTM32_N"} {
		wantRefusal(t, header+"\n"+zurich, Options{}, "--columns crs=")
	}
}

package towers

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/table"
)

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const want = "48.5 -2.25 r1500; -6.75 106.5 r800"
	for name, text := range map[string]string{
		"plain":               "lat,lon,radius\n48.5,-2.25,1500\n-6.75,106.5,800",
		"CRLF and a mark":     "\ufeffLat,Lng,Radius\r\n48.5,-2.25,1500\r\n-6.75,106.5,800\r\n\x1a",
		"CR":                  "lat,lon,radius\r48.5,-2.25,1500\r-6.75,106.5,800\r",
		"German":              "Länge;Breite;Radius (km)\n-2,25;48,5;1,5\n106,5;-6,75;0,8\n",
		"Windows-1252":        "L\xe4ngengrad;Breitengrad;Radius\n-2,25;48,5;1.500\n106,5;-6,75;800\n",
		"Russian":             "Широта\tДолгота\tРадиус, м\n48,5\t-2,25\t1 500\n-6,75\t106,5\t800\n",
		"Spanish":             "latitud|longitud|radio (m)\n48.5|-2.25|1500\n-6.75|106.5|800\n",
		"aligned":             "  lat     lon   radius\n 48.5   -2.25\t1500 \n-6.75   106.5   800\n",
		"Markdown":            "| lat | lon | radius |\n|---|---|---|\n| 48.5 | -2.25 | 1500 |\n| -6.75 | 106.5 | 800 |\n",
		"sep line":            "sep=^\nlat^lon^radius\n48.5^-2.25^1500\n-6.75^106.5^800\n",
		"misleading title":    "Towers by lat, lon,\n,,\nlon,lat,radius\n-2.25,48.5,1500\n\n106.5,-6.75,800\n,,\n",
		"comments":            "# made today\nlat,lon,radius\n48.5,-2.25,1500\n#1,2,3\n // 4,5,6\n-6.75,106.5,800\n",
		"header in a comment": "# lat lon radius\n48.5 -2.25 1500\n-6.75 106.5 800\n",
		"column called #":     "#,lat,lon,radius\n1,48.5,-2.25,1500\n2,-6.75,106.5,800\n",
		"totals":              "id,lat,lon,radius\na,48.5,-2.25,1500\nb,-6.75,106.5,800\nTotal,41.75,104.25,2300\n(2 rows)\nSource: survey\n",
		"fenced":              "```\nlat,lon,radius\n４８.５,-2.25,1500\n-6.75,106.5,800\n```\n",
		"markup and a NUL":    "<b>note</b>,lat,lon,radius\na\x00,48.5,-2.25,1500\nb,-6.75,106.5,800\n",
		"described angles":    "Lat (deg min sec),Lon (deg min sec),radius\n48 30 0,-2 15 0,1500\n-6 45,106 30,800\n",
		"repeated header":     "lat,lon,radius\n48.5,-2.25,1500\n\ufefflat,lon,radius\n-6.75,106.5,800\n",
		"row of units":        "lat,lon,radius\ndeg,deg,km\n48.5,-2.25,1.5\n-6.75,106.5,0.8\n",
		"quoted":              "\"note\", \"lat\",\"lon\",\"radius\"\n\"a \"\"b\"\",\n1,2,3\", \"48.5\" ,\"-2.25\",\"1,500\"\n5\" dish,-6.75,106.5,800\n",
		"stray quote":         "note,lat,lon,radius\n\"open,48.5,-2.25,1500\n\"b\",-6.75,106.5,800\n",
		"typed":               "siteLat,site_lon,radius,\n+48.5°,−2.25,1.5 km,\n'-6.75,=\"106.5\",8e2m,,\n",
		"degrees and minutes": "lat;lon;radius\n48°30'00\"N;W 2 15;1500\n6d45m0s S;106:30:00;800\n",
		"in several columns":  "LatDeg,LatMin,LatSec,LatDir,LonDeg,LonMin,LonSec,LonDir,radius\n48,29,60,N,2,15,0,W,1500\n6,45,0,S,106,30,,E,800\n",
		"Spanish hemispheres": "Latitud;Longitud;radius\n48°30'N;2°15'O;1500\n6°45'S;106°30'E;800\n",
		"German hemispheres":  "Breite;Länge;radius\n48°30'N;2°15'W;1500\n6°45'S;106°30' O;800\n",
		"Indonesian":          "Lintang;Bujur;radius\n48°30' LU;2°15' BB;1500\n6,75 LS;106,5 BT;800\n",
		"hemisphere columns":  "lat,NS,lon,EW,radius\n48.5,N,2.25,W,1500\n6.75,S,106.5,E,800\n",
		"one column":          "geo_point_2d;radius\n48.5, -2.25;1500\n(-6,75 106,5);800\n",
		"one, reversed":       "lon_lat,radius\n\"[-2.25,48.5]\",1500\n6°45'S 106°30'E,800\n",
		"WKT":                 "location,WKT,radius\nHill,POINT (-2.25 48.5),1500\nBay,SRID=4326;POINT Z(106.5 -6.75 9),800\n",
		"GeoJSON in a cell":   "geom;radius\n\"{\"\"coordinates\"\": [-2.25, 48.5]}\";1500\n{'coordinates': [106.5,-6.75]};800\n",
		"a grid as well":      "X,Y,Latitude (WGS84),Longitude (WGS84),radius\n7e5,8e5,48.5,-2.25,1500\n7e5,9e5,-6.75,106.5,800\n",
	} {
		t.Run(name, func(t *testing.T) {
			db := mustLoad(t, text, Options{})
			if got, s := describe(db), db.Summary(); got != want || s.Rows != 2 || db.Planar() {
				t.Errorf("got %s from %+v", got, s)
			}
		})
	}
}

// The headers are those of national registers, and the values are made up.
func TestRegisterHeaders(t *testing.T) {
	for text, want := range map[string]string{
		"Operator,Sitengr,Antennaht,Transtype,Freqband,Powerdbw,Sitelat,Sitelng\nA,TQ1,20,GSM,1800,27,51.5,-0.25":                "51.5 -0.25 h20 f1800",
		"NomeEntidade;Latitude;Longitude;FreqTxMHz;FreqRxMHz;AlturaAntena;PotenciaTransmissorWatts\nA;-23,5;-46,5;778;723;40;10": "-23.5 -46.5 h40 f778 p40",
		"Nazwa Operatora;Dł geogr stacji;Szer geogr stacji;Lokalizacja\nA;21E00'00\";52N15'00\";Rynek 1":                         "52.25 21",
		"LICENSEE,TRANSMIT_FREQ,LOCATION,LATITUDE,LONGITUDE,SITE_ELEV,TX_ANT_HT\nA,2120,Main St,45.5,-75.5,90,31":                "45.5 -75.5 h31 f2120",
		"adm_lb_nom;emr_lb_systeme;coordonnees;Hauteur par rapport au sol (m)\nA;LTE 800;48.5 , 2.25;12":                         "48.5 2.25 h12 f800",
		"X,Y,Licensee,LatDeg,LatMin,LatDir,LonDeg,LonMin,LonDir,latdec,londec\n-8e6,4e6,A,35,30,N,80,15,W,35.5,-80.25":           "35.5 -80.25",
	} {
		if got := describe(mustLoad(t, text, Options{Operator: "a"})); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestQuantities(t *testing.T) {
	for _, c := range []struct{ header, value, want, warning string }{
		{"height", "100'", "h30.48", ""},
		{"Height AGL [ft]", "100", "h30.48", ""},
		{"height_ft", "30 m", "h30", ""},
		{"Antennenhöhe", "35,2", "h35.2", ""},
		{"tower_height;antenna_height", "60;45", "h45", ""},
		{"elevation;altitude", "400;400", "", ""},
		{"height above sea level", "400", "", ""},
		{"altitude antenne", "30", "h30", "was taken for the height"},
		{"height", "tall", "", "not a usable height"},
		{"height;radius", "n/a;", "", ""},
		{"radius", "1,500", "r1500", "read as thousands"},
		{"radius_km;note", "1.500;2,5", "r1500", ""},
		{"radius_mi", "1", "r1609.34", ""},
		{"range", "900", "", "--columns radius=NAME"},
		{"frequency", "3.5", "f3500", ""},
		{"frequency", "1.8e9", "f1800", ""},
		{"Freq (GHz)", "800 MHz", "f800", ""},
		{"frequency", "800/1800 MHz", "f1800", ""},
		{"band", "GSM900", "f900", "taken for the frequency"},
		{"band", "20", "", "not a usable frequency"},
		{"technology", "5G NR 3500", "f3500", ""},
		{"txPowerW", "20", "p43.0103", ""},
		{"power (dBW)", "13", "p43", ""},
		{"power", "100 mW", "p20", ""},
		{"power", "43", "p43", "read as dBm"},
		{"power_w", "0", "", "not a usable power"},
		{"ERP (W)", "1000", "", "radiated power"},
		{"Height (m a.s.l.)", "450", "", ""},
		{"Höhe", "950", "h950", "if they are above the sea"},
		{"band", "260", "", "not a usable frequency"},
		{"On Air", "No", "", "count as working towers"},
		{"In service", "true", "", ""},
		{"status", "0", "", ""},
		{"status", "Planned", "", "count as working towers"},
	} {
		db := mustLoad(t, fmt.Sprintf("lat;lon;%s\n1.5;2;%s\n", c.header, c.value), Options{})
		if got := strings.TrimSpace(strings.TrimPrefix(describe(db), "1.5 2")); got != c.want || c.warning == "" && len(db.Summary().Warnings) > 0 {
			t.Errorf("%s = %s: got %q and %q, want %q", c.header, c.value, got, db.Summary().Warnings, c.want)
		}
		wantWarning(t, db, c.warning)
	}
}

func TestUnusableRowsAreSkippedWithTheirLine(t *testing.T) {
	for line, cause := range map[string]string{
		"0,0,500,,":         "position 0,0",
		"91,200,500,,":      causeOutOfRange,
		"106,-6,500,,":      table.CauseSwapped,
		"2E,48N,500,,":      table.CauseSwapped,
		"NaN,2,500,,":       table.CauseUnreadable,
		"1,Inf,500,,":       table.CauseUnreadable,
		"#REF!,2,500,,":     table.CauseUnreadable,
		"0x10,2,500,,":      table.CauseUnreadable,
		"48 61 0,2,500,,":   table.CauseUnreadable,
		"1,2 O,500,,":       table.CauseUnreadable,
		"-1N,2,500,,":       "the sign contradicts",
		",2,500,,":          table.CauseNoPosition,
		"1,2,big,,":         "the radius is not a number",
		"1,2,NaN,,":         "the radius is not a number",
		"1,2,5 W,,":         "the radius is not a number",
		"1,2,-500,,":        "the radius is out of range",
		"48,5,2,25,500,a,b": "more fields",
		"48.5,2.2":          "ends in the middle",
	} {
		db := mustLoad(t, "lat,lon,radius,a,b\n\n5,6,700,\"x\ny\",\n"+line, Options{})
		s := db.Summary()
		if describe(db) != "5 6 r700" || s.Rows != 2 || s.Skipped != 1 ||
			!strings.Contains(s.Skips[0].Cause, cause) || !strings.HasPrefix(s.Skips[0].Examples[0], "line 5") {
			t.Errorf("%s: got %s, skipping %v", line, describe(db), s.Skips)
		}
	}
}

func TestDoubtfulTablesAreRefused(t *testing.T) {
	for _, c := range []struct{ text, columns, want string }{
		{"", "", "empty"},
		{"lat,lon\n", "", "no data rows"},
		{"lat,lon\n0,0\n", "", "no usable row: 1 row, position 0,0 (line 2)"},
		{"48.5,2.25\n48.6,2.35\n", "", "--columns lat=1,lon=2"},
		{"a,b\n1,2\n", "", `"a", "b"`},
		{"lat,lon\n106.8,-6.2\n", "", "swapped"},
		{"lat,lon\n" + strings.Repeat("-120,40\n-80,40\n-75,40\n", 10), "", "swapped"},
		{"lat,lon\n6862000,652000\n", "", "ogr2ogr"},
		{"lat,lon\n5,5\n" + strings.Repeat("900,5000\n", 10), "", "not in degrees"},
		{"LTE,510,10,1,11,106.8,-6.2,50,5,1\n", "", "no header"},
		{"X,Y\n106.8271,-6.1754\n106.83,-6.18\n", "", "--columns lon=X,lat=Y"},
		{"E,N\n2600000,1200000\n", "", "LV95"},
		{"Easting,Northing\n530000,180000\n", "", "national grid"},
		{"x,y\n155000,463000\n", "crs=28992", "EPSG:28992 (Dutch RD New)"},
		{"wkt\nSRID=27700;POINT(530000 180000)\n", "", "British National Grid"},
		{"x;y;radius\n0;0;1,500\n", "", "line 2: cannot tell a decimal mark"},
		{"coordinates\n\"[2.25, 48.5]\"\n", "", "which number is the latitude"},
		{"lat,lon\n1,2\nlon,lat\n3,4\n", "", "line 3: a second table"},
		{"lat,lon,radius (MHz)\n1,2,3\n", "", "not a unit of radius"},
		{"lat_rad,lon_rad\n0.8272,0.1491\n", "", "not in decimal degrees"},
		{"Lat (DD.MMSS),Lon (DDD.MMSS)\n47.2352,8.3244\n", "", "not in decimal degrees"},
		{"lat_error,lon_error,Y,X\n1.5,2.5,47.1234,8.1234\n", "", "--columns lon=X,lat=Y"},
		{"lat;lon\n47.397.712;8.545.612\n", "", "a spreadsheet has taken the decimal point"},
		{"lat,lon\n1,2\n", "lat=Breite", `no column "Breite"`},
		{"lat,lon\n1,2\n", "height=9", `no column "9"`},
		{"lat,lon\n1,2\n", "colour=a", "unknown role"},
	} {
		wantRefusal(t, c.text, naming(c.columns), c.want)
	}
}

func TestNamedColumns(t *testing.T) {
	for _, c := range []struct{ text, columns, want string }{
		{"48.5,2.25\n3,4\n", "lat=1,lon=2", "48.5 2.25; 3 4"},
		{"Title\na;b;c\n1,5;2;3\n", "lat=2,lon=1,radius=3:km", "2 1.5 r3000"},
		{"lat,lon\n106.8,-6.2\n", "lat=lon,lon=lat", "-6.2 106.8"},
		{"X,Y\n106.8271,-6.1754\n", "longitude=x,latitude=y", "-6.1754 106.8271"},
		{"Où,Mât,radius\n1 2,100,5\n", "position=ou,height=MAT:ft,radius=none", "1 2 h30.48"},
		{"lat,lon,range\n1,2,900\n", "radius=range", "1 2 r900"},
		{"x,y\n1043310.291,6298259.446\n", "crs=2154", "43.7 7.26"},
		{"wkt\nSRID=32755;POINT(696719.245 6084519.587)\n", "", "-35.363261 149.16523"},
		{"x,y\n111319.490793,0\n", "crs=EPSG:3857", "0 1"},
	} {
		db := mustLoad(t, c.text, naming(c.columns))
		if got := describe(db); got != c.want || db.Planar() || db.Summary().Skipped > 0 {
			t.Errorf("%s: got %s from %+v", c.columns, got, db.Summary())
		}
	}
}

func TestPlanar(t *testing.T) {
	for _, c := range []struct{ text, columns, want, warning string }{
		{"x,y,radius\n0,0,500\n100,-50\n", "", "0 0 r500; -50 100", ""},
		{"X (km);Y (km)\n1,25;2,125\n", "", "2125 1250", ""},
		{"x,y\n1.234,5.678\n", "x=x,y=y", "5.678 1.234", ""},
		{"x,y,r\n1.25,0,9\n20.25,0,9\n", "", "0 1.25 r9; 0 20.25 r9", "if they are degrees"},
		{"x,y\n2600000,1200000\n", "", "1200000 2600000", "LV95"},
	} {
		db := mustLoad(t, c.text, naming(c.columns))
		if got := describe(db); got != c.want || !db.Planar() {
			t.Errorf("%q: got %s, planar %v", c.text, got, db.Planar())
		}
		wantWarning(t, db, c.warning)
	}
}

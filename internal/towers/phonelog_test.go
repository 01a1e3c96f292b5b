package towers

import (
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
)

func TestALogIsNotAListOfTowers(t *testing.T) {
	const refused, doubted, taken = "refused", "doubted", "taken"
	for columns, want := range map[string]string{
		"time,altitude,rsrp,rsrq,sinr,cell,service":              refused,
		"altitude,RSRP (dBm)":                                    refused,
		"Timestamp,Operator,NetworkTech,Level,Qual,Speed,Height": refused,
		"mcc,mnc,lac,cell_id,dbm,accuracy,measured_at,net_type":  refused,
		"mcc,mnc,cellid,signal,measured_at,rating":               refused,
		"time,ele,speed":              refused,
		"operator,rssi":               doubted,
		"height,rsrp":                 doubted,
		"radius,signal_strength":      taken,
		"operator,timestamp,accuracy": taken,
		"target_rsrp,level,timestamp": taken,
		"mcc,samples,averageSignal":   taken,
	} {
		text := "lat,lon," + columns + "\n1,2\n"
		if want == refused {
			wantRefusal(t, text, Options{}, "`cellpath learn`")
			mustLoad(t, text, naming("signal=none"))
		} else if found := mustLoad(t, text, Options{}).Summary().Doubts; found.Has(finding.Unchecked) != (want == doubted) {
			t.Errorf("%s: got %v, want it %s", columns, found, want)
		}
	}
	mustLoad(t, "site_lat,site_lon,time,rsrp\n1,2\n", Options{})
	for _, text := range []string{
		`{"type":"Feature","properties":{"time":1,"rsrp":-90},"geometry":{"type":"Point","coordinates":[2,1]}}`,
		"AT+GPS\n $GPGGA,120000,4724.0,N,00832.4,E,1\n", "<gpx/>",
	} {
		wantRefusal(t, text, Options{}, "`cellpath learn`")
	}
}

func TestAScannersList(t *testing.T) {
	const list = "MAC,SSID,RSSI,Latitude,Longitude,Type\n1_1,Net,-80,1,1,LTE\n02:01,cafe,-70,2,1,WIFI\n02:01,cafe,-70,3,1,WIFI\n1_1,Net,-81,1,1,LTE\n"
	db := mustLoad(t, list, Options{})
	if describe(db) != "1 1" || db.Summary().Skipped != 2 {
		t.Errorf("got %s from %+v", describe(db), db.Summary())
	}
	wantWarning(t, db, "`cellpath learn`")
	wantRefusal(t, list+"1_1,Net,-90,4,1,LTE\n", Options{}, `the cell "1_1" at several places`)
}

func TestRealLogs(t *testing.T) {
	for _, name := range []string{"bangi-80m.csv", "gnettrack-cork.csv", "gnettrack-dakar.txt", "kansas-quectel-2024-05.txt"} {
		if _, err := Load(t.Context(), sharedtest.Path(t, "signal/"+name), Options{}); err == nil || !strings.Contains(err.Error(), "`cellpath learn`") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

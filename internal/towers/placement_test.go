package towers

import (
	"strings"
	"testing"
)

func TestIndoorCellsAreLeftOut(t *testing.T) {
	for _, c := range []struct{ header, indoor, outdoor string }{
		{"site_type", "I,U,Indoor,In-Building DAS", "O,,Macro,Indoor/Outdoor"},
		{"typ_de", "Indoor ≤ 6 Werp,Tunnel", "Outdoor > 6 Werp,Outdoor ≤ 6 Werp"},
		{"ClassInfraFisica", "INDOOR", "Greenfield,Rooftop"},
		{"Nature du support", "Intérieur sous-terrain,Tunnel", "Pylône,Immeuble"},
		{"cellType", "Femto,picocell", "Macro,Outdoor pico,Micro"},
		{"Indoor (Y/N)", "Y,true,1", "N,0,"},
		{"is_outdoor", "false,0", "true,"},
		{"Indoor/Outdoor", "I,indoor", "O,Both"},
		{"location", "indoor,underground", "roof,Tunnel Rd"},
		{"structure_type", "", "I,U"},
		{"name", "", "Tunnel,Indoor Arena"},
		{"shelter_type", "", "Indoor"},
		{"indoor_coverage", "", "yes"},
	} {
		for values, wantSites := range map[string]int{c.indoor: 1, c.outdoor: 2} {
			for value := range strings.SplitSeq(values, ",") {
				s := mustLoad(t, "lat,lon,"+c.header+"\n1,1,\n2,2,"+value+"\n", Options{}).Summary()
				if values != "" && (s.Sites != wantSites || s.Skipped != 2-wantSites || s.Skipped > 0 && s.Skips[0].Cause != causeIndoor) {
					t.Errorf("%s = %s: %d sites, skipping %v", c.header, value, s.Sites, s.Skips)
				}
			}
		}
	}
}

func TestThePlacementCanBeNamed(t *testing.T) {
	const text = "lat,lon,site_type,env\n1,1,I,O\n2,2,O,I\n"
	for columns, want := range map[string]string{"": "2 2", "placement=none": "1 1; 2 2", "placement=env": "1 1"} {
		if got := describe(mustLoad(t, text, naming(columns))); got != want {
			t.Errorf("%s: got %s, want %s", columns, got, want)
		}
	}
	wantRefusal(t, "<osm>"+osmNode(1, "communication:mobile_phone=yes location=indoor")+"</osm>", Options{}, causeIndoor)
}

package quantity

import (
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/words"
)

func TestUnitInName(t *testing.T) {
	for name, want := range map[string]string{
		"radius_km": "km radius", "Range (nautical miles)": "NM range", "ft_height": "ft height", "height in ft": "ft height in",
		"height (in)": "in height", "m_height": " m height", "km": " km", "Höhe [cm]": "cm hohe",
	} {
		if u, rest := UnitInName(words.OfName(name)); string(u)+" "+strings.Join(rest, " ") != want {
			t.Errorf("%s: got %q and %q", name, u, rest)
		}
	}
}

func TestUnitOf(t *testing.T) {
	for name, want := range map[string]string{
		"radius_unit": "radius", "RadiusUnits": "radius", "uomRadius": "radius", "height:unit": "height", "unité de hauteur": "hauteur",
		"TRANSMITTER_POWER_UNIT": "transmitterpower", "Unit of measure": "", "UOM": "", "units": "", "unit.1": "", "distance_unit": "", "Maßeinheit": "",
	} {
		if owner, ok := UnitOf(name); !ok || owner != want {
			t.Errorf("%s: got %q, %v", name, owner, ok)
		}
	}
	if _, ok := UnitOf("community"); ok {
		t.Error("community holds a unit")
	}
}

package mission_test

import (
	"slices"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

// exercise checks that a mission can be rerouted and restored, or is refused.
func exercise(t *testing.T, m *mission.Mission) *mission.Mission {
	legs, _, err := m.Legs(mission.LegOptions{})
	if err != nil {
		return m
	}
	for _, l := range legs {
		if !(l.Low <= l.High) || !l.Start.Valid() || !l.End.Valid() || slices.ContainsFunc(l.Next, func(i int) bool { return i >= len(legs) }) {
			t.Fatalf("bad leg %+v", l)
		}
	}
	d := detours{}
	for _, l := range legs {
		d[xy(l.Start)+">"+xy(l.End)] = []mission.Position{at(7, 7)}
	}
	out, inserted := reroute(t, m, mission.LegOptions{}, d)
	if !slices.EqualFunc(out.Without(inserted).Items, m.Items, mission.Item.Equal) {
		t.Fatalf("Without does not undo %+v", out.Items)
	}
	return out
}

func FuzzParse(f *testing.F) {
	f.Add(surveyPlan(f))
	f.Add([]byte(wplFile))
	f.Add([]byte(outAndBack))
	f.Add([]byte(planOf(planWaypoint(3, 47.1), `{"complexItemType":"StructureScan"}`, planWaypoint(9, 47.2), planJump(10, 3))))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := mission.Parse("file", data)
		if err != nil {
			return
		}
		_, _ = mission.FenceFromItems(m.Items)
		_, _ = m.Encode(mission.FormatGeoJSON)
		m = exercise(t, m)
		if roundTrip(t, m, mission.FormatPlan); m.Uploadable() == nil {
			roundTrip(t, m, mission.FormatWPL)
		}
	})
}

// FuzzLegs builds missions of four bytes an item, so that most are flyable.
func FuzzLegs(f *testing.F) {
	f.Add([]byte{0, 0, 6, 0, 0, 9, 0, 1, 2, 9, 0, 3, 1, 9, 12, 2, 1, 0, 4, 0, 0, 0})
	known := []mission.Command{16, 17, 18, 19, 20, 21, 22, 31, 82, 85, 93, 94, 177, 178, 179, 183, 189, 206, 600, 601, 112, 34}
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) < 2 || len(data) > 200 {
			return
		}
		m := build([]mission.Firmware{0, mission.PX4, mission.ArduPilot}[data[0]%3], []mission.VehicleType{0, plane, quadcopter, tiltrotor}[data[1]%4])
		for b := data[2:]; len(b) >= 4; b = b[4:] {
			it := inPlace(known[int(b[0])%len(known)], float32(b[3]%32), float32(b[1]%16), float32(b[2]%4)-1, float32(b[2]))
			if it.Frame = []mission.Frame{3, 3, 0, 10, 2, 1, 6, 3}[b[3]/32]; b[1] > 0 {
				it = it.At(at(10*float64(b[1]), 10*float64(b[2])))
			}
			m.Items = append(m.Items, it)
		}
		exercise(t, m)
	})
}

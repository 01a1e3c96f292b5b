package mission_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestItemsAndHomeSurviveJSON(t *testing.T) {
	type stored struct {
		Item mission.Item
		Home mission.Home
	}
	want := stored{
		mission.Item{Frame: 6, Command: 42600, Params: [4]float32{nan, float32(math.Inf(-1)), 0.1, 1e-40}, X: mission.Unset, Y: math.MinInt32, Z: 16777215, AutoContinue: true},
		mission.Home{Position: at(1, 2), Altitude: math.NaN()},
	}
	data, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got stored
	if err := json.Unmarshal(data, &got); err != nil {
		t.Fatal(err)
	}
	if !got.Item.Equal(want.Item) || got.Home.Position != want.Home.Position || !math.IsNaN(got.Home.Altitude) {
		t.Errorf("%s reads back as %+v", data, got)
	}
	if got.Item.Params[0] = 0; got.Item.Equal(want.Item) {
		t.Error("0 equals NaN")
	}
}

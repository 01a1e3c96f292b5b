package mavlink_test

import (
	"math"
	"testing"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestDownloadedItemsGoBackWithoutDrift(t *testing.T) {
	onEach(t, func(r *rig) {
		items := route(300, 2)
		for i := range items[1:] {
			items[i+1].Z, items[i+1].Params[3] = 1.37*float32(i-20), 1.19*float32(i)
		}
		items[5], items[9] = doItem(mission.CmdJump, 3, 2), withXY(doItem(1000, 10, 20), mission.Unset, mission.Unset)
		first, err := r.Upload(r.Context(), items, mavlink.UploadOptions{})
		r.must(err)
		if jump := r.autopilot.Mission()[5]; jump.Params[0] != 3 {
			r.Errorf("the jump leads to item %v", jump.Params[0])
		}
		for _, restore := range []bool{false, true} {
			again, err := r.Upload(r.Context(), first.Stored.Items, mavlink.UploadOptions{Restore: restore})
			r.must(err)
			for i, it := range again.Stored.Items {
				if !it.Equal(first.Stored.Items[i]) || math.Abs(float64(it.Z-items[i].Z)) > 0.001 {
					r.Fatalf("%v became %v and then %v", items[i], first.Stored.Items[i], it)
				}
			}
		}
	})
}

package mavlink_test

import (
	"slices"
	"testing"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
)

func TestAPilotsEditInAPauseOfTheLastReadingWinsWithoutFTP(t *testing.T) {
	for _, size := range []int{4, 12} {
		withRig(t, noFTP, sim.Faults{}, func(r *rig) {
			pilots := slices.Clone(r.old)
			pilots[1].X += 300 // three metres, in an item that has been read
			_, err := r.Upload(r.Context(), route(size, 2), mavlink.UploadOptions{Backup: func(mavlink.Stored) error {
				lost := false
				r.inbound(func(m mavlink.Message) bool {
					if request, ok := m.(*mavlink.MissionRequestInt); ok && request.Seq == 6 && !lost {
						lost = true
						_ = r.autopilot.SetMission(pilots)
						return false
					}
					return true
				})
				return nil
			}})
			r.wantFailure(err, mavlink.ErrChanged, mavlink.LeftReplaced)
			r.wantStored(pilots)
		})
	}
}

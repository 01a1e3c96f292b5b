package sitl_test

import (
	"math"
	"testing"
	"time"

	"github.com/cellpath/cellpath/internal/sitl"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func TestWingedAirframesFlyWithTheGivenWindAndParameters(t *testing.T) {
	for _, airframe := range []sitl.Airframe{sitl.Plane, sitl.VTOL} {
		t.Run(airframe.String(), func(t *testing.T) {
			options := sitl.Options{
				Flight: true, Airframe: airframe, Wind: sitl.Wind{Speed: 3, From: 0},
				Parameters: map[string]float64{"COM_DL_LOSS_T": 77, "WP_RADIUS": 77},
			}
			sitl.Each(t, options, func(t *testing.T, a sitl.Autopilot) {
				b := bench{t, sitl.Connect(t, sitl.Open(t, a.Companion), mavlink.Options{})}
				want := map[string]float64{"WP_RADIUS": 77, "SIM_WIND_SPD": 3}
				if b.isPX4() {
					want = map[string]float64{"COM_DL_LOSS_T": 77, "SIH_WIND_N": 3}
				}
				for name, value := range want {
					got, err := b.Param(t.Context(), name)
					if b.must(err); math.Abs(got-value) > 1e-3 {
						t.Errorf("%s is %v, not %v", name, got, value)
					}
				}

				takeoff, land := mission.CmdTakeoff, mission.CmdLand
				if airframe == sitl.VTOL {
					takeoff, land = mission.CmdVTOLTakeoff, mission.CmdVTOLLand
				}
				b.upload([]mission.Item{
					b.item(takeoff, 0, 200, 30),
					b.item(mission.CmdWaypoint, 0, 500, 40),
					b.item(mission.CmdWaypoint, 500, 500, 30),
					b.item(land, 1100, 500, 0),
				})
				afterTheTurn := b.place(350, 500)
				b.startMission(airframe)
				sitl.Await(t, "the second leg", 5*time.Minute, func() bool {
					at := b.State().Position
					return at != nil && distance(at.Position, afterTheTurn) < 100
				})
			})
		})
	}
}

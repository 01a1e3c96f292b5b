package mission_test

import (
	"testing"

	"github.com/cellpath/cellpath/mission"
)

func TestAQuadPlanesVerticalTakeoffsAndLandings(t *testing.T) {
	seaLevel := in(mission.FrameSeaLevel, inPlace(mission.CmdVTOLTakeoff, homeAltitude+30))
	m := build(mission.ArduPilot, plane, seaLevel, nav(mission.CmdVTOLLand, 0, 900, 20))
	runLegCases(t, []legCase{
		{name: "it climbs by the figure, whatever the frame", mission: m, options: set("Q_ENABLE=1 Q_OPTIONS=0"),
			want: "straight 0,0>0,900 530..530 fixed; climb 0,900 0..530"},
		{name: "unless it is set to heed that", mission: m, options: set("Q_ENABLE=1 Q_OPTIONS=8"), want: "straight 0,0>0,900 30..30 fixed; climb 0,900 0..30"},
		{name: "it may spiral down", mission: m, options: set("Q_ENABLE=1 Q_OPTIONS=24 Q_FW_LND_APR_RAD=-150"),
			want: "straight 0,0>0,900 30..30 fixed; loiter 0,900 20..30 r=150; climb 0,900 0..20"},
	})
}

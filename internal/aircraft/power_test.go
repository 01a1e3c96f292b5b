package aircraft

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/cellpath/cellpath/internal/testkit/sharedtest"
	"github.com/cellpath/cellpath/mission"
)

// matriceFlights returns each flight's figures by their columns' names. An empty cell is 0.
func matriceFlights(t *testing.T) (flights []map[string]float64) {
	data, err := os.ReadFile(sharedtest.Path(t, "terrain/energy/m100-flights.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(data)), "\n")
	names := strings.Fields(rows[0])
	for _, row := range rows[1:] {
		flight := map[string]float64{}
		for i, cell := range strings.Split(row, "\t") {
			flight[names[i]], _ = strconv.ParseFloat(strings.TrimSpace(cell), 64)
		}
		flights = append(flights, flight)
	}
	return flights
}

// Every other flight is fitted. The rest are predicted as a plan would be: up, out
// and back, and down, from their speeds and their power in level flight.
func TestFactorsFitHalfOfTheMatriceFlightsAndPredictTheRest(t *testing.T) {
	var speeds, climbs, descents, rates []float64
	var sum, sumAbs, low, high, held float64
	for i, f := range matriceFlights(t) {
		// Two flights never settled into a cruise. They need only be covered, at the
		// highest speed of the set and the power that their descent implies.
		cruised := f["cruise_w"] > 0
		if !cruised {
			f["cruise_m_s"], f["cruise_w"] = 12, f["descent_w"]/descentFactor.at(12)
		}
		m := New(mission.ArduPilot, 2, nil, f["cruise_m_s"], true)
		m.Pace.TakeoffClimb, m.Pace.LandFast, m.Pace.LandSlow = f["climb_m_s"], -f["descent_m_s"], -f["descent_m_s"]
		m.Pace.Climb = m.Pace.TakeoffClimb
		var e Effort
		e.Add(m.Effort(Stage{Leg: mission.Leg{Kind: mission.LegClimb, LiftsOff: true}, Up: f["max_height_m"]}, 0), 1)
		e.Add(m.Effort(Stage{Length: f["ground_track_m"] / 2, BendIn: math.Pi, BendOut: math.Pi}, 0), 2)
		e.Add(m.Effort(Stage{Leg: mission.Leg{Kind: mission.LegClimb, TouchesDown: true}, Down: f["max_height_m"]}, 0), 1)
		ratio := Battery{CruisePower: f["cruise_w"]}.Energy(m.CruiseTime(e)) / f["energy_wh"]
		if ratio < 0.75 {
			t.Errorf("flight %g: the estimate is %.2f of the energy used, which the default reserve does not make up", f["flight"], ratio)
		}
		if !cruised {
			continue
		}
		if i%2 == 0 {
			speeds, rates = append(speeds, f["cruise_m_s"]), append(rates, f["climb_m_s"])
			climbs, descents = append(climbs, f["climb_w"]/f["cruise_w"]), append(descents, f["descent_w"]/f["cruise_w"])
		} else {
			sum, sumAbs, low, high, held = sum+ratio-1, sumAbs+math.Abs(ratio-1), min(low, ratio-1), max(high, ratio-1), held+1
		}
	}
	for want, ratios := range map[factor][]float64{climbFactor: climbs, descentFactor: descents} {
		if base, perSpeed := stat.LinearRegression(speeds, ratios, nil, false); max(math.Abs(base-want.base), math.Abs(perSpeed-want.perSpeed)) > 0.0005 {
			t.Errorf("the flights give %.3f + %.3f v, not %v", base, perSpeed, want)
		}
	}
	t.Logf("%d flights are fitted; on %g others the error is %+.1f %% on average, %.1f %% in size, from %+.1f to %+.1f %%",
		len(speeds), held, 100*sum/held, 100*sumAbs/held, 100*low, 100*high)
	if math.Abs(stat.Mean(rates, nil)-fittedClimb) > 0.005 || !(sumAbs/held < 0.08) {
		t.Error("the climb rate is not the fitted one, or the estimates miss by more than 8 % on average")
	}
}

func TestUsableTime(t *testing.T) {
	for want, b := range map[float64]Battery{
		0:    {Capacity: 100, Reserve: 25},
		900:  {Endurance: 1200, Reserve: 25},
		540:  {Capacity: 100, CruisePower: 500, LearnedPower: 400, Reserve: 25},
		450:  {Capacity: 100, CruisePower: 500, LearnedPower: 600, Reserve: 25},
		420:  {Endurance: 1200, Charge: 60, Reserve: 25},
		600:  {Capacity: 100, CruisePower: 100, Endurance: 600},
		3600: {Capacity: 100, LearnedPower: 100},
	} {
		if got, known := b.Usable(); math.Abs(got-want) > 1e-9 || known != (want > 0) {
			t.Errorf("%+v lasts %g s (known: %v), not %g", b, got, known, want)
		}
	}
}

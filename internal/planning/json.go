package planning

import (
	"github.com/cellpath/cellpath/internal/coverage"
	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mission"
)

// PlanJSON is the result of Route or Reroute as scripts see it. The manual
// lists the fields, and they are promised.
type PlanJSON struct {
	Feasible bool   `json:"feasible"`
	Method   string `json:"method"`
	// Length and Time are null when there is no route.
	Length         *float64    `json:"length_m"`
	Time           *float64    `json:"time_s"`
	OriginalLength float64     `json:"original_length_m"`
	Path           []geo.Pair  `json:"path"`
	Towers         []int       `json:"towers"`
	Serving        []TowerJSON `json:"serving"`
	Handovers      []geo.Pair  `json:"handovers"`
	Items          int         `json:"items"`
	Inserted       int         `json:"inserted"`
	PlanMS         float64     `json:"plan_ms"`
	LongestOutage  float64     `json:"longest_outage_s"`
	Uncovered      float64     `json:"uncovered_m"`
	Optimal        bool        `json:"optimal"`
	LowerBound     *float64    `json:"lower_bound_m,omitempty"`
	BoundGap       *float64    `json:"lower_bound_gap_percent,omitempty"`
	Reason         string      `json:"reason,omitempty"`
	Advice         *AdviceJSON `json:"advice,omitempty"`
	CoverageJSON
}

// CheckJSON is the result of Check as scripts see it.
type CheckJSON struct {
	Covered       bool      `json:"covered"`
	Items         int       `json:"items"`
	Legs          []LegJSON `json:"legs"`
	Length        float64   `json:"length_m"`
	Uncovered     float64   `json:"uncovered_m"`
	LongestOutage float64   `json:"longest_outage_s"`
	InsideFences  bool      `json:"inside_fences"`
	Reason        string    `json:"reason,omitempty"`
	CoverageJSON
}

// CoverageJSON is what plans and checks have in common.
type CoverageJSON struct {
	LeastRadius float64 `json:"radius_min_m"`
	MostRadius  float64 `json:"radius_max_m"`
	Margin      float64 `json:"margin_m"`

	TargetSNR       *float64 `json:"target_snr_db,omitempty"`
	MinSNR          *float64 `json:"min_snr_db,omitempty"`
	MaxSNR          *float64 `json:"max_snr_db,omitempty"`
	StraightMaxSNR  *float64 `json:"straight_max_snr_db,omitempty"`
	TargetSINR      *float64 `json:"target_sinr_db,omitempty"`
	MinSINR         *float64 `json:"min_sinr_db,omitempty"`
	TargetRSRP      *float64 `json:"target_rsrp_dbm,omitempty"`
	MinRSRP         *float64 `json:"min_rsrp_dbm,omitempty"`
	MaxRSRP         *float64 `json:"max_rsrp_dbm,omitempty"`
	StraightMaxRSRP *float64 `json:"straight_max_rsrp_dbm,omitempty"`

	LeastClearance *float64 `json:"least_clearance_m,omitempty"`
	GreatestHeight *float64 `json:"greatest_height_m,omitempty"`

	Measured float64 `json:"measured_m"`
	DemandJSON

	Failsafe *FailsafeJSON `json:"failsafe,omitempty"`

	Findings finding.List `json:"findings"`
	Warnings []string     `json:"warnings"`
	Notes    []string     `json:"notes"`
}

// TowerJSON is a serving tower.
type TowerJSON struct {
	Row      int      `json:"row"`
	Position geo.Pair `json:"position"`
	Radius   float64  `json:"radius_m"`
	Label    string   `json:"label,omitempty"`
}

// LegJSON is a checked leg.
type LegJSON struct {
	Name           string   `json:"name"`
	Kind           string   `json:"kind"`
	Start          geo.Pair `json:"start"`
	End            geo.Pair `json:"end"`
	Length         float64  `json:"length_m"`
	Covered        bool     `json:"covered"`
	Uncovered      float64  `json:"uncovered_m"`
	LongestGap     float64  `json:"longest_gap_m"`
	LongestOutage  float64  `json:"longest_outage_s"`
	MinSNR         *float64 `json:"min_snr_db,omitempty"`
	MinRSRP        *float64 `json:"min_rsrp_dbm,omitempty"`
	MinSINR        *float64 `json:"min_sinr_db,omitempty"`
	Spare          *float64 `json:"spare_m,omitempty"`
	LeastClearance *float64 `json:"least_clearance_m,omitempty"`
	GreatestHeight *float64 `json:"greatest_height_m,omitempty"`
	Stray          float64  `json:"stray_m,omitempty"`
	Fault          string   `json:"fault,omitempty"`
}

// MoveJSON is a Move.
type MoveJSON struct {
	Name string   `json:"name"`
	To   geo.Pair `json:"to"`
}

// AdviceJSON is Advice.
type AdviceJSON struct {
	Gap          []geo.Pair `json:"gap,omitempty"`
	Radius       *float64   `json:"radius_m,omitempty"`
	Growth       *float64   `json:"extra_radius_m,omitempty"`
	SNR          *float64   `json:"snr_db,omitempty"`
	SINR         *float64   `json:"sinr_db,omitempty"`
	RSRP         *float64   `json:"rsrp_dbm,omitempty"`
	Outage       *float64   `json:"max_outage_s,omitempty"`
	Speed        *float64   `json:"speed_m_s,omitempty"`
	Moves        []MoveJSON `json:"moves,omitempty"`
	AltitudeMode string     `json:"altitude_mode,omitempty"`
	Altitude     *float64   `json:"altitude_m,omitempty"`
	MaxHeight    *float64   `json:"max_height_m,omitempty"`
	MinClearance *float64   `json:"min_clearance_m,omitempty"`
}

// PlanJSON returns the result of Route or Reroute for scripts.
func (r *Result) PlanJSON() PlanJSON {
	out := PlanJSON{
		Feasible: r.Feasible, Method: r.Method, OriginalLength: r.Original.Length,
		Path: r.pairs(r.Path), Towers: []int{}, Serving: []TowerJSON{}, Handovers: r.pairs(r.Handovers),
		Inserted: len(r.Inserted), PlanMS: r.PlanTime.Seconds() * 1000,
		LongestOutage: r.Flight.LongestOutage, Uncovered: r.Flight.Uncovered, Optimal: r.Optimal,
		Reason: r.Reason, CoverageJSON: r.coverageJSON(),
	}
	for _, t := range r.Serving {
		out.Towers = append(out.Towers, t.Row)
		out.Serving = append(out.Serving, TowerJSON{t.Row, r.service.Surface().Pair(t.Position), t.Radius, t.Label})
	}
	if r.Mission != nil {
		out.Items = len(r.Mission.Items)
	}
	if r.LowerBound > 0 {
		out.LowerBound, out.BoundGap = new(r.LowerBound), new(r.BoundGap())
	}
	if r.Feasible {
		out.Length, out.Time = new(r.Flight.Length), new(r.Flight.Time)
		return out
	}
	a := r.Advice
	out.Advice = &AdviceJSON{
		Radius: a.Radius, Growth: a.Growth, SNR: r.in(coverage.SNR, a.Target), RSRP: r.in(coverage.RSRP, a.Target), Outage: a.Outage, Speed: a.Speed,
		SINR: r.in(coverage.SINR, a.Target), AltitudeMode: a.AltitudeMode, Altitude: a.Altitude, MaxHeight: a.MaxHeight, MinClearance: a.MinClearance,
	}
	for _, m := range a.Moves {
		out.Advice.Moves = append(out.Advice.Moves, MoveJSON{m.Name, r.service.Surface().Pair(m.To)})
	}
	if a.Gap != nil {
		out.Advice.Gap = r.pairs(a.Gap[:])
	}
	return out
}

// CheckJSON returns the result of checking m for scripts.
func (r *Result) CheckJSON(m *mission.Mission) CheckJSON {
	out := CheckJSON{
		Covered: r.Feasible, Items: len(m.Items), Legs: []LegJSON{}, Length: r.Flight.Length,
		Uncovered: r.Flight.Uncovered, LongestOutage: r.Flight.LongestOutage, InsideFences: true,
		Reason: r.Reason, CoverageJSON: r.coverageJSON(),
	}
	for _, leg := range r.Flight.Legs {
		out.InsideFences = out.InsideFences && !leg.Has(verify.CodeFence)
		least, greatest := verify.Flight{Legs: []verify.Leg{leg}}.Clearance()
		out.Legs = append(out.Legs, LegJSON{
			LeastClearance: finite(least), GreatestHeight: finite(greatest),
			Name: leg.Name(), Kind: leg.Kind.String(), Start: r.service.Surface().Pair(leg.Start), End: r.service.Surface().Pair(leg.End),
			Length: leg.Length, Covered: leg.Good(), Uncovered: leg.Uncovered(), LongestGap: leg.LongestGap().Length(),
			LongestOutage: leg.Outage, Stray: leg.Swept.Stray, Fault: leg.Fault().Text,
			MinSNR: r.in(coverage.SNR, &leg.Weakest), MinRSRP: r.in(coverage.RSRP, &leg.Weakest),
			MinSINR: r.in(coverage.SINR, &leg.Weakest), Spare: r.in(coverage.Metres, &leg.Weakest),
		})
	}
	return out
}

func (r *Result) coverageJSON() CoverageJSON {
	c, weakest := r.Coverage, r.Flight.Weakest()
	least, greatest := r.Flight.Clearance()
	return CoverageJSON{
		LeastClearance: finite(least), GreatestHeight: finite(greatest),
		LeastRadius: c.LeastRadius, MostRadius: c.MostRadius, Margin: c.Margin,
		TargetSNR: r.in(coverage.SNR, &c.Target), MinSNR: r.in(coverage.SNR, &weakest),
		MaxSNR: r.in(coverage.SNR, c.Highest), StraightMaxSNR: r.in(coverage.SNR, c.HighestStraight),
		TargetSINR: r.in(coverage.SINR, &c.Target), MinSINR: r.in(coverage.SINR, &weakest),
		TargetRSRP: r.in(coverage.RSRP, &c.Target), MinRSRP: r.in(coverage.RSRP, &weakest),
		MaxRSRP: r.in(coverage.RSRP, c.Highest), StraightMaxRSRP: r.in(coverage.RSRP, c.HighestStraight),
		Measured: r.Measured, DemandJSON: r.demandJSON(), Failsafe: r.Failsafe.json(),
		Findings: r.Findings, Warnings: append([]string{}, r.Findings.Warnings()...), Notes: append([]string{}, r.Findings.Notes()...),
	}
}

// in returns a value if it is finite and the result's signals are in that unit.
func (r *Result) in(unit coverage.Unit, value *coverage.Signal) *float64 {
	if value == nil || unit != r.Coverage.Unit {
		return nil
	}
	return (*float64)(finite(*value))
}

func (r *Result) pairs(positions []mission.Position) []geo.Pair {
	pairs := make([]geo.Pair, len(positions))
	for i, p := range positions {
		pairs[i] = r.service.Surface().Pair(p)
	}
	return pairs
}

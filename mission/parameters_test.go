package mission_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/mission"
)

// set returns the options for a vehicle whose parameters are "NAME=VALUE ...".
func set(parameters string) mission.LegOptions {
	values := map[string]float64{}
	for _, pair := range strings.Fields(parameters) {
		name, value, _ := strings.Cut(pair, "=")
		values[name], _ = strconv.ParseFloat(value, 64)
	}
	return mission.LegOptions{Parameters: &mission.Parameters{Values: values}}
}

func TestParameterNamesFitTheVehicle(t *testing.T) {
	for want, names := range map[string][]string{
		"RTL_TYPE":     mission.ParameterNames(mission.PX4, plane),
		"Q_RTL_MODE":   mission.ParameterNames(mission.ArduPilot, plane),
		"RTL_ALT_TYPE": mission.ParameterNames(mission.ArduPilot, quadcopter),
	} {
		if !slices.Contains(names, want) || slices.ContainsFunc(names, func(n string) bool { return len(n) > 16 }) {
			t.Errorf("want %s, and no name that MAVLink cannot carry, in %v", want, names)
		}
	}
}

package sitl

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mission"
)

// A binary starts here, in the middle of Jakarta.
const homeLat, homeLon, homeAltitude = "-6.175", "106.827", "10"

// launch is one run of a firmware binary.
type launch struct {
	Options
	binary, dir     string
	instance, speed int
}

// px4 starts a build with the SIH simulator, whose data is in ../etc beside it.
func (l launch) px4(t *testing.T) Autopilot {
	etc := filepath.Join(filepath.Dir(l.binary), "..", "etc")
	model := [...]string{Quadcopter: "quadx", Plane: "airplane", VTOL: "standard_vtol"}[l.Airframe]
	// The boot script takes its links from the first px4-rc.mavlink on the PATH.
	// With PX4's own, all instances above 9 would share one companion port.
	companion, station := 24540+l.instance, 18570+l.instance
	l.write(t, "px4-rc.mavlink", fmt.Sprintf("mavlink start -x -f -r 4000000 -u %d\nmavlink start -x -f -r 4000000 -m onboard -u %d -o %d\n",
		station, companion+1000, companion))
	env := []string{
		"PATH=" + l.dir + string(os.PathListSeparator) + os.Getenv("PATH"),
		"PX4_SIM_MODEL=sihsim_" + model, fmt.Sprint("PX4_SIM_SPEED_FACTOR=", l.speed),
		"PX4_HOME_LAT=" + homeLat, "PX4_HOME_LON=" + homeLon, "PX4_HOME_ALT=" + homeAltitude,
	}
	// Some parameters are read only at boot, and the boot script overwrites others,
	// so each is set both before and after it.
	script := ". etc/init.d-posix/rcS\n"
	for _, p := range l.parameters(map[string]float64{"NAV_DLL_ACT": 0, "SDLOG_MODE": -1}, l.px4Wind(t)) {
		env = append(env, "PX4_PARAM_"+strings.Replace(p, " ", "=", 1))
		script += "param set " + p + "\n"
	}
	// PX4 quits if the script's last line fails, as it does for a parameter that the build lacks.
	script += "exit 0\n"
	l.run(t, []string{"-d", "-i", strconv.Itoa(l.instance), "-w", l.dir, "-s", l.write(t, "start.sh", script), etc}, env...)
	return Autopilot{
		Firmware:      mission.PX4,
		Companion:     fmt.Sprint("udpin:127.0.0.1:", companion),
		GroundStation: fmt.Sprint("udpout:127.0.0.1:", station),
	}
}

// px4Wind returns the simulator's parameters for the wind. It skips the test if
// the build has none, since PX4 would ignore them and fly in still air.
func (l launch) px4Wind(t *testing.T) map[string]float64 {
	if l.Wind.Speed == 0 {
		return nil
	}
	program, err := os.ReadFile(l.binary)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Contains(program, []byte("SIH_WIND_N")) {
		t.Skip("this PX4's simulator has no wind")
	}
	east, north := math.Sincos(l.Wind.From * math.Pi / 180)
	return map[string]float64{"SIH_WIND_N": l.Wind.Speed * north, "SIH_WIND_E": l.Wind.Speed * east}
}

// arduPilotAirframe returns the simulator's model, and the parameters that make
// a blank firmware fly it in Auto mode with no radio.
func arduPilotAirframe(a Airframe) (model string, parameters map[string]float64) {
	switch a {
	case Plane:
		return "plane", map[string]float64{"THR_FAILSAFE": 0, "AIRSPEED_CRUISE": 22, "AIRSPEED_MAX": 30}
	case VTOL:
		return "quadplane", map[string]float64{
			"THR_FAILSAFE": 0, "AIRSPEED_MIN": 13, "AIRSPEED_CRUISE": 25, "AIRSPEED_MAX": 35, "Q_ENABLE": 1, "Q_ASSIST_SPEED": 18,
		}
	}
	return "+", map[string]float64{"FRAME_CLASS": 1, "FRAME_TYPE": 0, "AUTO_OPTIONS": 3, "FS_THR_ENABLE": 0, "MOT_THST_HOVER": 0.39}
}

func (l launch) arduPilot(t *testing.T) Autopilot {
	model, airframe := arduPilotAirframe(l.Airframe)
	defaults := l.parameters(airframe, map[string]float64{
		"ARMING_CHECK": 0, "ARMING_SKIPCHK": -1, // no calibration is needed; the name depends on the version
		"LOG_BACKEND_TYPE": 0,
		"SIM_WIND_SPD":     l.Wind.Speed, "SIM_WIND_DIR": l.Wind.From, "SIM_WIND_T": 1, // the same at every height
	})
	l.run(t, []string{
		"--model", model, "--speedup", strconv.Itoa(l.speed), "-I", strconv.Itoa(l.instance),
		"--home", homeLat + "," + homeLon + "," + homeAltitude + ",0",
		"--defaults", l.write(t, "defaults.parm", strings.Join(defaults, "\n")+"\n"),
	})
	return Autopilot{
		Firmware:      mission.ArduPilot,
		Companion:     fmt.Sprint("tcp:127.0.0.1:", 5760+10*l.instance),
		GroundStation: fmt.Sprint("tcp:127.0.0.1:", 5762+10*l.instance),
	}
}

// parameters returns "NAME VALUE" for each of the defaults and the test's own
// parameters, which take precedence.
func (l launch) parameters(defaults ...map[string]float64) (lines []string) {
	all := map[string]float64{}
	for _, set := range append(defaults, l.Parameters) {
		maps.Copy(all, set)
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		lines = append(lines, name+" "+strconv.FormatFloat(all[name], 'f', -1, 64))
	}
	return lines
}

func (l launch) write(t *testing.T, name, text string) (path string) {
	path = filepath.Join(l.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// run starts the binary, and stops it when the test ends. A failed test shows
// the end of its output.
func (l launch) run(t *testing.T, args []string, env ...string) {
	output, err := os.Create(filepath.Join(l.dir, "output.log"))
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), l.binary, args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = l.dir, append(os.Environ(), env...), output, output
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 5 * time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Wait() // it ends by our signal
		output.Close()
		if text, err := os.ReadFile(output.Name()); err == nil && t.Failed() {
			t.Logf("%s printed:\n%s", filepath.Base(l.binary), text[max(len(text)-1500, 0):])
		}
	})
}

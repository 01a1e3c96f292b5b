package sitl

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/cellpath/cellpath/mission"
)

// A binary starts here, in the middle of Jakarta.
const homeLat, homeLon, homeAltitude = "-6.175", "106.827", "10"

// launch is one run of a firmware binary.
type launch struct {
	binary, dir     string
	instance, speed int
}

// px4 starts a build with the SIH simulator, whose data is in ../etc beside it.
func (l launch) px4(t *testing.T) Autopilot {
	etc := filepath.Join(filepath.Dir(l.binary), "..", "etc")
	// PX4 quits if the last line of its start script fails, as it does in a build
	// without the replay module.
	script := l.write(t, "start.sh", ". etc/init.d-posix/rcS\nexit 0\n")
	l.run(t, []string{"-d", "-i", strconv.Itoa(l.instance), "-w", l.dir, "-s", script, etc},
		"PX4_SIM_MODEL=sihsim_quadx", fmt.Sprint("PX4_SIM_SPEED_FACTOR=", l.speed),
		"PX4_HOME_LAT="+homeLat, "PX4_HOME_LON="+homeLon, "PX4_HOME_ALT="+homeAltitude,
		"PX4_PARAM_NAV_DLL_ACT=0", "PX4_PARAM_SDLOG_MODE=-1")
	return Autopilot{
		Firmware:      mission.PX4,
		Companion:     fmt.Sprint("udpin:127.0.0.1:", 14540+l.instance),
		GroundStation: fmt.Sprint("udpout:127.0.0.1:", 18570+l.instance),
	}
}

// copterParameters make a blank ArduCopter a quadcopter that takes off in Auto
// mode with no radio and no calibration. A version ignores those that it lacks.
const copterParameters = `FRAME_CLASS 1
FRAME_TYPE 0
ARMING_CHECK 0
ARMING_SKIPCHK -1
AUTO_OPTIONS 3
FS_THR_ENABLE 0
LOG_BACKEND_TYPE 0
MOT_THST_HOVER 0.39
`

func (l launch) arduPilot(t *testing.T) Autopilot {
	defaults := l.write(t, "defaults.parm", copterParameters)
	l.run(t, []string{
		"--model", "+", "--speedup", strconv.Itoa(l.speed), "-I", strconv.Itoa(l.instance),
		"--home", homeLat + "," + homeLon + "," + homeAltitude + ",0", "--defaults", defaults,
	})
	return Autopilot{
		Firmware:      mission.ArduPilot,
		Companion:     fmt.Sprint("tcp:127.0.0.1:", 5760+10*l.instance),
		GroundStation: fmt.Sprint("tcp:127.0.0.1:", 5762+10*l.instance),
	}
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

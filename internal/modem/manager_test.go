package modem

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"
)

// startBus runs a private dbus-daemon as the system bus, until stop or the end of the test.
func startBus(t *testing.T, folder string) (stop func()) {
	if _, err := exec.LookPath("dbus-daemon"); err != nil {
		t.Skip("dbus-daemon is not installed")
	}
	address, config := "unix:path="+filepath.Join(folder, "bus"), filepath.Join(folder, "bus.conf")
	must(t, os.WriteFile(config, []byte(`<busconfig><listen>`+address+`</listen><policy context="default">
		<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>`), 0o600))
	daemon := exec.CommandContext(t.Context(), "dbus-daemon", "--nofork", "--print-address", "--config-file="+config)
	out, err := daemon.StdoutPipe()
	must(t, err)
	must(t, daemon.Start())
	stop = sync.OnceFunc(func() { _, _ = daemon.Process.Kill(), daemon.Wait() })
	t.Cleanup(stop)
	_, err = bufio.NewReader(out).ReadString('\n')
	must(t, err)
	t.Setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
	return stop
}

// standInManager serves ModemManager's interfaces. It hangs while its lock is held.
type standInManager struct {
	sync.Mutex
	modems  map[dbus.ObjectPath]managedObject
	refusal *dbus.Error
	rates   []uint32
}

const firstModem, secondModem = managerPath + "/Modem/0", managerPath + "/Modem/1"

func startManager(t *testing.T) *standInManager {
	bus, err := dbus.ConnectSystemBus()
	must(t, err)
	t.Cleanup(func() { bus.Close() })
	m := &standInManager{modems: map[dbus.ObjectPath]managedObject{}}
	must(t, bus.Export(m, managerPath, "org.freedesktop.DBus.ObjectManager"))
	must(t, bus.ExportSubtree(m, managerPath+"/Modem", signalInterface))
	_, err = bus.RequestName(managerName, 0)
	must(t, err)
	return m
}

func (m *standInManager) GetManagedObjects() (map[dbus.ObjectPath]managedObject, *dbus.Error) {
	m.Lock()
	defer m.Unlock()
	return m.modems, nil
}

func (m *standInManager) Setup(rate uint32) *dbus.Error {
	m.Lock()
	defer m.Unlock()
	m.rates = append(m.rates, rate)
	return m.refusal
}

func (m *standInManager) set(modems map[dbus.ObjectPath]managedObject) {
	m.Lock()
	defer m.Unlock()
	m.modems = modems
}

func managedModem(state int32, registration, rate uint32, technology string, figures map[string]float64) managedObject {
	values := properties{}
	for name, value := range figures {
		values[name] = dbus.MakeVariant(value)
	}
	return managedObject{
		modemInterface:  {"State": dbus.MakeVariant(state)},
		gppInterface:    {"RegistrationState": dbus.MakeVariant(registration)},
		signalInterface: {"Rate": dbus.MakeVariant(rate), technology: dbus.MakeVariant(values)},
	}
}

const stateDisabled, stateConnected int32 = 3, 11

var (
	lte        = map[string]float64{"rsrp": -97, "rsrq": -11, "snr": 8.4}
	lteReading = Reading{-97, -11, 8.4, 0, false}
)

func TestModemManagersStates(t *testing.T) {
	startBus(t, t.TempDir())
	m, s := startManager(t), sourceAt(t, "modemmanager")
	for _, c := range []struct {
		modem managedObject
		want  Reading
		why   string
	}{
		{modem: managedModem(stateConnected, registrationRoaming, 1, "Lte", lte), want: lteReading},
		{modem: managedModem(stateConnected, registrationHome, 1, "Nr5g", map[string]float64{"rsrp": -88, "snr": -3276.8}), want: Reading{-88, nan, nan, 0, false}},
		{modem: managedModem(stateConnected, registrationHome, 1, "Umts", map[string]float64{"rscp": -80}), want: unmeasured()},
		{modem: managedModem(stateSearching, registrationSearching, 1, "Lte", lte), want: noService()},
		{modem: managedModem(stateConnected, registrationIdle, 1, "Lte", lte), want: noService()},
		{modem: managedModem(stateConnected, registrationHome, 1, "Lte", nil), why: "no figures"},
		{modem: managedModem(stateEnabled, registrationUnknown, 1, "Lte", nil), why: "does not say"},
		{modem: managedModem(stateDisabled, registrationIdle, 0, "Lte", nil), why: "not enabled"},
		{modem: managedModem(stateLocked, registrationIdle, 0, "Lte", nil), why: "locked"},
	} {
		m.set(map[dbus.ObjectPath]managedObject{firstModem: managedModem(stateFailed, registrationIdle, 0, "Lte", nil), secondModem: c.modem})
		if c.why != "" {
			fails(t, s, c.why)
		} else {
			reads(t, s, c.want)
		}
	}
	m.wasSetUp(t)
}

func (m *standInManager) wasSetUp(t *testing.T, rates ...uint32) {
	t.Helper()
	m.Lock()
	defer m.Unlock()
	if !slices.Equal(m.rates, rates) {
		t.Errorf("Setup was called with %v, not %v", m.rates, rates)
	}
}

func TestFiguresThatDoNotChangeAreClearedAndAskedForAgain(t *testing.T) {
	startBus(t, t.TempDir())
	m, s := startManager(t), &manager{}
	defer s.Close()
	m.set(map[dbus.ObjectPath]managedObject{firstModem: managedModem(stateConnected, registrationHome, 1, "Lte", lte)})
	reads(t, s, lteReading)
	m.wasSetUp(t)
	s.freshAt = s.freshAt.Add(-unchangedLimit)
	reads(t, s, lteReading)
	m.wasSetUp(t, 0, 1)
}

func TestModemManagerMayBeMissingRefuseHangOrRestart(t *testing.T) {
	folder := t.TempDir()
	stop := startBus(t, folder)
	s := sourceAt(t, "modemmanager")
	fails(t, s, "not running")
	m := startManager(t)
	fails(t, s, "no modem")

	m.set(map[dbus.ObjectPath]managedObject{firstModem: managedModem(stateConnected, registrationHome, 0, "Lte", lte)})
	reads(t, s, lteReading)
	m.wasSetUp(t, 1)
	m.Lock()
	m.refusal = dbus.NewError(managerName+".Error.Core.Unauthorized", nil)
	failsWithin(t, s, 200*time.Millisecond, "does not answer")
	m.Unlock()
	fails(t, s, "polkit")

	stop()
	fails(t, s, "ModemManager")
	fails(t, s, "cannot be reached")
	startBus(t, folder)
	startManager(t).set(map[dbus.ObjectPath]managedObject{secondModem: managedModem(stateConnected, registrationHome, 0, "Lte", lte)})
	reads(t, s, lteReading)
}

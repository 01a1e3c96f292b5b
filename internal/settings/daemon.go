package settings

// Daemon holds the settings that only the daemon uses.
type Daemon struct {
	StateDir string
}

func daemonDefaults() Daemon { return Daemon{} }

// DaemonKeys names the settings of Daemon.
func DaemonKeys() []string { return names(new(Daemon).options()) }

func (d *Daemon) options() []option {
	return []option{
		text("state-dir", &d.StateDir, "`DIR` that keeps the pilot's original missions"),
	}
}

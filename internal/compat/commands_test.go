package compat_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
)

// The towers of testdata/inputs cover a bent way from home to the goal with this
// radius. pilot.waypoints flies straight there, and so leaves coverage.
const (
	home     = "47,8"
	ends     = " --from " + home + " --to 47,8.0184"
	coverage = " --towers towers.csv --radius 600"
)

var (
	// A line of the list of commands, as shell completion gives it.
	commandLine = regexp.MustCompile(`(?m)^([a-z][\w-]*)\t`)
	// A line of help: the shorthand, the name, a word for the value, and the usage.
	flagLine = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)?  +(.*)$`)
	// The default at the end of a usage.
	defaultNote = regexp.MustCompile(`\(default ([^()]*)\)$`)
)

func TestNoCommandOrFlagIsLost(t *testing.T) {
	p, seen := newProgram(t), facts{}
	commands := []string{""}
	for _, m := range commandLine.FindAllStringSubmatch(p.complete(), -1) {
		commands = append(commands, m[1])
	}
	for _, command := range commands {
		name := strings.TrimSpace("cellpath " + command)
		seen.add(name)
		for _, m := range flagLine.FindAllStringSubmatch(p.succeed(command+" --help").stdout, -1) {
			shorthand, flag, value, usage := m[1], m[2], m[3], m[4]
			if value == "" {
				seen.add(name, flag, "is a switch")
			} else {
				seen.add(name, flag, "takes a value")
			}
			if shorthand != "" {
				seen.add(name, flag, "is also", shorthand)
			}
			if note := defaultNote.FindStringSubmatch(usage); note != nil {
				seen.add(name, flag, "defaults to", note[1])
			}
		}
	}
	seen.compare(t, "flags.txt")
}

// complete returns the shell completion of the first argument.
func (p program) complete() string {
	cmd := p.command(p.t.Context(), "__complete")
	cmd.Args = append(cmd.Args, "")
	out, err := cmd.Output()
	must(p.t, err)
	return string(out)
}

// Each key of testdata/settings.txt has to take its values from a file and from
// a variable. The nth run gives every key its nth value, where it has one.
func TestNoSettingIsLost(t *testing.T) {
	p := newProgram(t)
	var runs []map[string]string
	samples := readRecord(t, "settings.txt")
	for line := range strings.Lines(samples) {
		if key, values, ok := strings.Cut(line, ":"); ok && !strings.HasPrefix(line, "#") {
			for n, value := range strings.Fields(values) {
				if n == len(runs) {
					runs = append(runs, map[string]string{})
				}
				runs[n][key] = value
			}
		}
	}
	for _, run := range runs {
		maps.DeleteFunc(run, func(_, value string) bool { return value == "-" })
		file, err := json.Marshal(run)
		must(t, err)
		must(t, os.WriteFile(filepath.Join(p.dir, "settings.json"), file, 0o600))
		p.succeed("towers towers.csv --config settings.json")

		withVariables := p
		for key, value := range run {
			withVariables.env = append(withVariables.env, "CELLPATH_"+strings.ToUpper(strings.ReplaceAll(key, "-", "_"))+"="+value)
		}
		if o := withVariables.succeed("towers towers.csv"); strings.Contains(o.stderr, "CELLPATH_") {
			t.Error(o.stderr)
		}
	}
	unlisted := map[string]bool{}
	for _, m := range regexp.MustCompile(`--(\S+) takes a value`).FindAllStringSubmatch(readRecord(t, "flags.txt"), -1) {
		if key := m[1]; key != "config" && !strings.Contains(samples, "\n"+key+":") {
			unlisted[key] = true
		}
	}
	for key := range unlisted {
		t.Errorf("testdata/settings.txt needs values for the released setting %s", key)
	}
}

// addJSON adds the path and type of every field in a JSON text.
func (f facts) addJSON(t *testing.T, source, text string) {
	t.Helper()
	var root any
	if err := json.Unmarshal([]byte(text), &root); err != nil {
		t.Fatalf("%s: %v in %q", source, err, text)
	}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		kind := "null"
		switch value := value.(type) {
		case map[string]any:
			kind = "object"
			for name, field := range value {
				walk(path+"."+name, field)
			}
		case []any:
			kind = "array"
			for _, element := range value {
				walk(path+"[]", element)
			}
		case string:
			kind = "string"
		case float64:
			kind = "number"
		case bool:
			kind = "boolean"
		}
		if path != "" {
			f.add(source, path, kind)
		}
	}
	walk("", root)
}

// zip packs one of the inputs into an archive.
func (p program) zip(name, archive string) {
	text, err := os.ReadFile(filepath.Join(p.dir, name))
	must(p.t, err)
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	must(p.t, w.AddFS(fstest.MapFS{name: {Data: text}}))
	must(p.t, w.Close())
	must(p.t, os.WriteFile(filepath.Join(p.dir, archive), packed.Bytes(), 0o600))
}

func TestNoExitStatusOrJSONFieldIsLost(t *testing.T) {
	p, seen := newProgram(t), facts{}
	p.zip("untidy.csv", "untidy.zip")
	link, _ := p.standIn("ardupilot", home)
	endpoints := strings.NewReplacer("LINK", link, "SILENT", "tcpin:127.0.0.1:0")
	// Between them, these bring out every field.
	for _, args := range []string{
		"demo",
		"paper --layouts 1 --out paper",
		"towers towers.csv",
		"towers untidy.zip --columns crs=EPSG:2056",
		"towers absent.csv",
		"plan --no-such-flag",
		"plan" + coverage + ends + " --out route.plan",
		"plan" + coverage + ends + " --method method2",
		"plan" + coverage + ends + " --max-outage 2",
		"plan" + coverage + " --mission pilot.waypoints",
		"plan --towers towers.csv --radius 300" + ends,
		"plan --towers radii.csv" + ends,
		"plan --towers towers.csv --snr 24" + ends,
		"plan --towers towers.csv --snr 30" + ends,
		"plan --towers towers.csv --model rma-av --rsrp -100" + ends,
		"plan --towers towers.csv --model rma-av --rsrp -55" + ends,
		"plan" + coverage + ends + " --upload SILENT --connect-timeout 100ms",
		"check" + coverage + " --mission route.plan",
		"check" + coverage + " --mission pilot.waypoints",
		"check --towers towers.csv --snr 24 --mission pilot.waypoints",
		"check --towers towers.csv --model rma-av --rsrp -100 --mission pilot.waypoints",
		"check" + coverage + " --mission absent.plan",
		"upload --mission pilot.waypoints --link LINK",
		"plan" + coverage + ends + " --upload LINK",
		"upload --mission pilot.waypoints --link LINK",
		"upload --mission pilot.waypoints --link SILENT --connect-timeout 100ms",
		"download --link LINK --out vehicle.plan",
		"download --link LINK",
		"restore --state-dir absent",
		"restore --state-dir paper",
	} {
		o := p.run(endpoints.Replace(args) + " --json")
		seen.add("exit", strconv.Itoa(o.status), "from", args)
		seen.addJSON(t, strings.Fields(args)[0], o.stdout)
	}
	seen.add("exit", strconv.Itoa(p.run("no-such-command").status), "from no-such-command")
	seen.compare(t, "json.txt")
}

package mission

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/cellpath/cellpath/internal/textfile"
)

// wplColumns names the columns of a row.
var wplColumns = [...]string{
	"index", "current", "frame", "command", "parameter 1", "parameter 2", "parameter 3", "parameter 4",
	"latitude", "longitude", "altitude", "autocontinue",
}

type wplRow [len(wplColumns)]float64

// wplReader takes a file line by line.
type wplReader struct {
	mission Mission
	version string
	rows    int
	// firstNumber is the number by which the file's jumps name the first item.
	firstNumber float64
}

func parseWPL(text string) (*Mission, error) {
	var r wplReader
	number := 0
	for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "").Replace(text)) {
		number++
		line, _, _ = strings.Cut(line, "#")
		if line = strings.TrimFunc(line, separatesAny); line == "" {
			continue
		}
		if err := r.read(line); err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if r.version == "" {
		return nil, errors.New(`not a mission: it has no "QGC WPL 110" line`)
	}
	return &r.mission, nil
}

func separates(r rune) bool    { return unicode.IsSpace(r) || r == ';' || r == '"' }
func separatesAny(r rune) bool { return separates(r) || r == ',' }

func (r *wplReader) read(line string) error {
	if r.version == "" {
		return r.readHeader(line)
	}
	row, err := parseWPLRow(line)
	if err != nil {
		return err
	}
	it, err := newItem(row[2], row[3], [7]float64(row[4:11]), row[11] != 0)
	if err != nil {
		return err
	}
	if r.rows++; r.rows == 1 {
		r.firstNumber = row[0]
		// Mission Planner gives home command 0 until it knows where that is.
		if r.version == "110" && row[0] == 0 && (it.Command == CmdWaypoint || it.Command == 0) {
			return r.readHome(it, row[10])
		}
	}
	if len(r.mission.Items) == MaxItems {
		return errTooMany
	}
	if it.Command == CmdJump {
		it.Params[0] += float32(1 - r.firstNumber)
	}
	r.mission.Items = append(r.mission.Items, it)
	return nil
}

func (r *wplReader) readHeader(line string) error {
	words := strings.FieldsFunc(strings.ToUpper(line[:min(len(line), 100)]), separatesAny)
	if len(words) != 3 || words[0] != "QGC" || words[1] != "WPL" {
		return fmt.Errorf(`not a mission: a .plan starts with "{" and a waypoint file with "QGC WPL 110", not %s`, textfile.Quote(line))
	}
	if r.version = words[2]; r.version != "110" && r.version != "120" {
		return fmt.Errorf("WPL version %s is not known: 110 and 120 are", textfile.Quote(r.version))
	}
	return nil
}

func (r *wplReader) readHome(it Item, altitude float64) (err error) {
	r.firstNumber = 1
	if it.Frame.Plain() != FrameSeaLevel {
		altitude = math.NaN()
	}
	if it.Frame.Global() && !it.meansHere() {
		r.mission.Home, err = newHome(it.Position(), altitude)
	}
	return err
}

// parseWPLRow takes commas for decimal marks if other separators give the right
// number of columns.
func parseWPLRow(line string) (row wplRow, err error) {
	const longest = 4096
	if len(line) > longest {
		return row, fmt.Errorf("longer than %d characters", longest)
	}
	fields := strings.FieldsFunc(line, separates)
	if len(fields) != len(row) {
		fields = strings.FieldsFunc(line, separatesAny)
	}
	if len(fields) != len(row) {
		return row, fmt.Errorf("%d columns, where an item has %d", len(fields), len(row))
	}
	for i, field := range fields {
		text := strings.ReplaceAll(strings.ReplaceAll(strings.Trim(field, ","), ",", "."), "\u2212", "-")
		if strings.EqualFold(text, "-nan") {
			text = "nan"
		}
		if row[i], err = strconv.ParseFloat(text, 64); err != nil {
			return row, fmt.Errorf("%s, %s, is not a number", wplColumns[i], textfile.Quote(field))
		}
	}
	if !isWhole(row[0], math.MaxUint16) {
		return row, fmt.Errorf("index %v is not a whole number from 0 to 65535", row[0])
	}
	return row, nil
}

func (m *Mission) encodeWPL() ([]byte, error) {
	if err := m.whole(); err != nil {
		return nil, fmt.Errorf("cannot write WPL: %w", err)
	}
	home := Item{Command: CmdWaypoint, AutoContinue: true}
	if m.Home != nil {
		if home = home.At(m.Home.Position); !math.IsNaN(m.Home.Altitude) {
			home.Z = float32(m.Home.Altitude)
		}
	}
	out := []byte("QGC WPL 110\n")
	for row, it := range append([]Item{home}, m.Items...) {
		params, err := it.paramTexts("NaN")
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.Label(row-1), err)
		}
		out = fmt.Appendf(out, "%d\t%d\t%d\t%d\t%s\t%d\n",
			row, digit(row == 0), it.Frame.Plain(), it.Command, strings.Join(params[:], "\t"), digit(it.AutoContinue))
	}
	return out, nil
}

func digit(b bool) int {
	if b {
		return 1
	}
	return 0
}

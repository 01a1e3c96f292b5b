package signal

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/textfile"
)

// The limits on a log. The size holds after decompression.
const (
	maxLogBytes = 1 << 30
	maxSamples  = 10_000_000
)

// A sample is on the ground below groundHeight or, in a log with no heights,
// within padRadius of the takeoff. A GPS's altitude above the sea wanders, so it
// must show gpsGroundHeight. All are in metres.
const (
	groundHeight    = 5
	gpsGroundHeight = 20
	padRadius       = 40
)

// ErrNotAirborne is wrapped by the error for a log with no sample in the air.
var ErrNotAirborne = errors.New("no usable sample in the air")

// Options say what a log does not.
type Options struct {
	// Altitude is the height above the takeoff, in metres, of a log with no heights.
	Altitude *float64
}

// Summary says how a log was read. All its text is safe to print.
type Summary struct {
	File   string `json:"file"`
	Format string `json:"format"`
	// Samples are those in the air, and NoService those of them with no cell.
	Samples   int      `json:"samples"`
	NoService int      `json:"no_service"`
	Skipped   []Skip   `json:"skipped,omitempty"`
	Notes     []string `json:"notes,omitempty"`
}

// Skip is the rows or readings that were left out for one cause.
type Skip struct {
	Cause string `json:"cause"`
	Count int    `json:"count"`
}

// Lines returns the summary for a person.
func (s Summary) Lines() []string {
	lines := []string{fmt.Sprintf("%s: %d samples in the air, %d of them with no service (%s)", s.File, s.Samples, s.NoService, s.Format)}
	for _, skip := range s.Skipped {
		lines = append(lines, fmt.Sprintf("left out %d: %s", skip.Count, skip.Cause))
	}
	return append(lines, s.Notes...)
}

// ReadLog reads one flight from a table, or from a modem's replies among NMEA
// sentences. Its errors start with the path.
func ReadLog(ctx context.Context, path string, o Options) (*Flight, Summary, error) {
	name := textfile.Printable(filepath.Base(path))
	r := &logReader{flight: Flight{Name: name}, summary: Summary{File: name}, firstAltitude: math.NaN()}
	err := r.read(ctx, path)
	if err == nil {
		err = r.keepAirborne(o)
	}
	if err != nil {
		return nil, r.summary, fmt.Errorf("%s: %w", textfile.Printable(path), err)
	}
	return &r.flight, r.summary, nil
}

// datum is what a log's altitudes count from.
type datum int

const (
	noHeights datum = iota
	aboveTakeoff
	aboveSea
	// unstated is taken for aboveTakeoff.
	unstated
)

// logReader gathers samples with their altitudes as they were logged.
type logReader struct {
	flight        Flight
	summary       Summary
	datum         datum
	firstAltitude float64
}

func (r *logReader) read(ctx context.Context, path string) error {
	f, err := textfile.Open(path, textfile.Options{Limit: maxLogBytes, Extensions: []string{".csv", ".tsv", ".txt", ".log"}})
	if err != nil {
		return err
	}
	defer f.Close()
	text := bufio.NewReaderSize(f, 64<<10)
	head, err := text.Peek(text.Size())
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case fixSentence.Match(head):
		return r.readConsole(ctx, text)
	case bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")):
		return errors.New("a log in JSON is not read: save it as a table with the columns lat,lon,altitude,rsrp")
	}
	return r.readTable(ctx, text)
}

func (r *logReader) skip(cause string) {
	i := slices.IndexFunc(r.summary.Skipped, func(s Skip) bool { return s.Cause == cause })
	if i < 0 {
		i, r.summary.Skipped = len(r.summary.Skipped), append(r.summary.Skipped, Skip{Cause: cause})
	}
	r.summary.Skipped[i].Count++
}

// pass notes a place of the flight, whether or not it has a reading.
func (r *logReader) pass(p geo.Position, altitude float64) {
	if r.flight.Takeoff == (geo.Position{}) {
		r.flight.Takeoff = p
	}
	if math.IsNaN(r.firstAltitude) {
		r.firstAltitude = altitude
	}
}

// add takes a reading. Figures outside what a modem can report are sentinels,
// such as 0, -24, -164 and 2147483647.
func (r *logReader) add(p geo.Position, altitude, rsrp, sinr float64, noService bool) error {
	within := func(v, low, high float64) float32 {
		if noService || v < low || v > high {
			v = math.NaN()
		}
		return float32(v)
	}
	s := Sample{Position: p, Altitude: float32(altitude), RSRP: within(rsrp, -156, -31), SINR: within(sinr, -30, 50), NoService: noService}
	n := len(r.flight.Samples)
	switch {
	case !noService && missing(s.RSRP) && (missing(s.SINR) || !math.IsNaN(rsrp)): // a SINR beside a sentinel is filler
		r.skip("no signal reading")
	case r.datum != noHeights && !(math.Abs(altitude) < 20_000):
		r.skip("no altitude")
	case n > 0 && r.flight.Samples[n-1].absorb(s):
	case n == maxSamples:
		return fmt.Errorf("more than the limit of %d samples", maxSamples)
	default:
		r.flight.Samples = append(r.flight.Samples, s)
	}
	return nil
}

func missing(v float32) bool { return math.IsNaN(float64(v)) }

// absorb joins the RSRP and the SINR of one place, which some exports put on rows
// of their own.
func (s *Sample) absorb(next Sample) bool {
	switch {
	case s.Position != next.Position || s.NoService || next.NoService || !missing(s.Altitude) && s.Altitude != next.Altitude:
		return false
	case missing(s.SINR) && missing(next.RSRP):
		s.SINR = next.SINR
	case missing(s.RSRP) && missing(next.SINR):
		s.RSRP = next.RSRP
	default:
		return false
	}
	return true
}

// keepAirborne counts altitudes from the takeoff, and drops what is on the ground.
func (r *logReader) keepAirborne(o Options) error {
	if err := r.settleAltitudes(o); err != nil {
		return err
	}
	f, least := &r.flight, float32(groundHeight)
	if r.datum == aboveSea {
		least = gpsGroundHeight
	}
	f.Samples = slices.DeleteFunc(f.Samples, func(s Sample) bool {
		grounded := s.Altitude < least || r.datum == noHeights && geo.Distance(s.Position, f.Takeoff) <= padRadius
		if grounded {
			r.skip("on the ground")
		} else if s.NoService {
			r.summary.NoService++
		}
		return grounded
	})
	if r.summary.Samples = len(f.Samples); len(f.Samples) == 0 {
		return fmt.Errorf("%w%s", ErrNotAirborne, strings.Join(append([]string{""}, r.summary.Lines()[1:]...), "; "))
	}
	return nil
}

func (r *logReader) settleAltitudes(o Options) error {
	samples := r.flight.Samples
	note := func(format string, metres float64) {
		r.summary.Notes = append(r.summary.Notes, fmt.Sprintf(format, metres))
	}
	switch {
	case r.datum == noHeights && o.Altitude == nil:
		return errors.New("the log has no altitudes: give the height that was flown, above the takeoff, with --altitude M")
	case r.datum == noHeights:
		note("the log has no altitudes, and was taken to be flown at %g m", *o.Altitude)
		for i := range samples {
			samples[i].Altitude = float32(*o.Altitude)
		}
	case len(samples) == 0:
	case r.datum == aboveSea:
		note("altitudes are above the sea, and were counted from the first, %.0f m: the log must start on the ground", r.firstAltitude)
		for i := range samples {
			samples[i].Altitude -= float32(r.firstAltitude)
		}
	case r.datum == unstated:
		const highestFlown = 600
		lowest := min(r.firstAltitude, float64(slices.MinFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Altitude, b.Altitude) }).Altitude))
		if lowest > highestFlown {
			return fmt.Errorf("no altitude is below %.0f m: name the column altitude_asl if it is above the sea, or altitude_rel if above the takeoff", lowest)
		} else if lowest > groundHeight {
			note("no altitude is below %.0f m: they were read as above the takeoff; if they are above the sea, name the column altitude_asl", lowest)
		}
	}
	return nil
}

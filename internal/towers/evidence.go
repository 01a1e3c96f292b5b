package towers

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
)

// A crowd-sourced file such as OpenCelliD's puts a cell amid the places where
// phones heard it. With few samples that is a road, and an old cell may be gone.
// A row is weak with fewer than FirmSamples samples, or if it was last seen more
// than FirmYears ago.
const (
	FirmSamples = 3
	FirmYears   = 5
)

// Year is the length of a year in ages.
const Year = 8766 * time.Hour

// class is a row of a histogram: the values from its own least up to the next's.
type class struct {
	least float64
	name  string
}

var (
	sampleClasses = [...]class{{0, "0"}, {1, "1"}, {2, "2"}, {FirmSamples, "3 to 9"}, {10, "10 or more"}}
	ageClasses    = [...]class{{0, "under 1 year"}, {1, "1 to 2 years"}, {2, "2 to 5 years"}, {FirmYears, "over 5 years"}}
)

// histogram counts rows by class. The last count is of those without a value.
type histogram [len(sampleClasses) + 1]int

func (h *histogram) add(classes []class, v float64) {
	if v != v {
		h[len(h)-1]++
		return
	}
	// Samples follow no pattern, so this is written to compile without branches.
	i := 0
	for _, c := range classes[1:] {
		above := 0
		if v >= c.least {
			above = 1
		}
		i += above
	}
	h[i]++
}

func (h *histogram) counts(classes []class) []Count {
	counts := make([]Count, len(h))
	for i, rows := range h {
		if counts[i] = (Count{"unknown", rows}); i < len(classes) {
			counts[i].Name = classes[i].name
		}
	}
	return slices.DeleteFunc(counts, func(c Count) bool { return c.Rows == 0 })
}

// evidence counts and filters rows by their samples and ages.
type evidence struct {
	now                  float64 // Unix time
	minSamples, maxYears float64 // 0 keeps every row
	samples, ages        histogram
	future               int // rows that are dated after now
}

func newEvidence(o Options) evidence {
	return evidence{now: float64(time.Now().Unix()), minSamples: float64(o.MinSamples), maxYears: float64(o.MaxAge) / float64(Year)}
}

// judge counts a row. A filter does not want one that lacks its value.
func (e *evidence) judge(lay *layout, rec *table.Record) (weak, wanted bool) {
	samples, years := math.NaN(), math.NaN()
	if lay.samples != table.Absent {
		samples = readCount(rec.Field(lay.samples))
		e.samples.add(sampleClasses[:], samples)
	}
	if lay.updated != table.Absent {
		years = (e.now - readDate(rec.Field(lay.updated))) * (float64(time.Second) / float64(Year))
		if e.ages.add(ageClasses[:], years); years < -0.01 {
			e.future++
		}
	}
	return samples < FirmSamples || years >= FirmYears, (e.minSamples == 0 || samples >= e.minSamples) && (e.maxYears == 0 || years <= e.maxYears)
}

// readCount returns NaN for anything but a number that is not negative.
func readCount(field []byte) float64 {
	v, ok := quantity.ParsePlain(field)
	if !ok {
		var err error
		v, err = quantity.Parse(string(field), quantity.DecimalPoint)
		ok = err == nil
	}
	if !ok || v < 0 {
		return math.NaN()
	}
	return v
}

var (
	yearFirst = regexp.MustCompile(`^\s*((?:19|20)\d\d)[-/.]?(\d\d?)[-/.]?(\d\d?)(?:\D|$)`)
	anyYear   = regexp.MustCompile(`\b(?:19|20)\d\d\b`)
)

// readDate returns a Unix time, or NaN. It takes seconds, milliseconds, a
// spreadsheet's days and dates that start with the year. Of other dates, in
// which day and month can be either way round, it takes the start of the year.
func readDate(field []byte) float64 {
	const unixDay = 25569 // as spreadsheets count
	switch v := readCount(field); {
	case v > 1e11:
		return v / 1000
	case v > 1e8:
		return v
	case v > unixDay && v < 1e5:
		return (v - unixDay) * 86400
	}
	date := [3]int{0, 1, 1}
	if m := yearFirst.FindSubmatch(field); m != nil {
		for i := range date {
			date[i], _ = strconv.Atoi(string(m[i+1])) // few digits
		}
	} else if date[0], _ = strconv.Atoi(string(anyYear.Find(field))); date[0] == 0 {
		return math.NaN()
	}
	return float64(time.Date(date[0], time.Month(date[1]), date[2], 0, 0, 0, 0, time.UTC).Unix())
}

// chooseEvidence finds the columns of samples and ages. A register's "updated"
// is the date of its paperwork, so that counts only beside samples.
func (l *layout) chooseEvidence() {
	l.samples, l.updated = l.useBest(roleSamples), table.Absent
	if c := l.columns.Best(roleUpdated, table.Whole); c != nil && (c.Rank >= table.Sure || l.samples != table.Absent || l.openCellID) {
		l.updated = l.use(c)
	}
}

// checkEvidence reports the samples and ages, and filters of them that cannot work.
func (l *loader) checkEvidence() error {
	e, s := &l.evidence, &l.summary
	s.Samples, s.Ages = e.samples.counts(sampleClasses[:]), e.ages.counts(ageClasses[:])
	if e.future > 0 {
		doubt := remark("%s dated after this computer's clock, so ages may be too low: set the clock", rowsText(e.future))
		if e.maxYears > 0 {
			doubt = unconfirmed("clock is wrong: old towers are counted", "%s", doubt.Text)
		}
		l.warn(doubt)
	}
	switch {
	case e.minSamples > 0 && len(s.Samples) == 0:
		return fmt.Errorf("--min-samples: the file has no sample counts; its columns are %s (see --columns samples=NAME)", quoteAll(l.names))
	case e.maxYears > 0 && len(s.Ages) == 0:
		return fmt.Errorf("--max-age: the file does not say when cells were last seen; its columns are %s (see --columns updated=NAME)", quoteAll(l.names))
	case l.entries.n == 0:
		return fmt.Errorf("--min-samples and --max-age leave no row; the samples are %s, and the ages %s", listCounts(s.Samples), listCounts(s.Ages))
	}
	return nil
}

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

// unknown stands for a missing count of samples, or age.
const unknown = -1

// histogram counts rows by a whole number plus 1, so that unknown comes first.
// The last count is of 10 and more.
type histogram [12]int

func (h *histogram) add(v int64) { h[min(v+1, int64(len(h)-1))]++ }

// class is a range of a histogram's numbers, up to the next class's least.
type class struct {
	least int
	name  string
}

var (
	sampleClasses = []class{{0, "0"}, {1, "1"}, {2, "2"}, {FirmSamples, "3 to 9"}, {10, "10 or more"}}
	ageClasses    = []class{{0, "under 1 year"}, {1, "1 to 2 years"}, {2, "2 to 5 years"}, {FirmYears, "over 5 years"}}
)

func (h *histogram) counts(classes []class) []Count {
	var counts []Count
	for v, rows := range h[1:] {
		if len(counts) < len(classes) && v == classes[len(counts)].least {
			counts = append(counts, Count{Name: classes[len(counts)].name})
		}
		counts[len(counts)-1].Rows += rows
	}
	return slices.DeleteFunc(append(counts, Count{"unknown", h[0]}), func(c Count) bool { return c.Rows == 0 })
}

// evidence counts and filters rows by their samples and ages. Times are in seconds.
type evidence struct {
	now                int64
	minSamples, maxAge int64 // 0 keeps every row
	samples, ages      histogram
	future             int // rows that are dated after now
}

func newEvidence(o Options) evidence {
	return evidence{now: time.Now().Unix(), minSamples: int64(o.MinSamples), maxAge: int64(math.Ceil(o.MaxAge.Seconds()))}
}

// judge counts a row, and returns the flag weak or 0. A filter does not want a
// row that lacks its value.
func (e *evidence) judge(lay *layout, rec *table.Record) (flag uint32, wanted bool) {
	const year, day = int64(Year / time.Second), 86400
	var samples, age int64 = unknown, unknown
	if lay.samples != nil {
		samples = readCount(rec.Field(lay.samples.Index), lay.samples.Marks)
		e.samples.add(samples)
	}
	if lay.updated != table.Absent {
		if date := readDate(rec.Field(lay.updated)); date == unknown {
			e.ages.add(unknown)
		} else {
			age = max(0, e.now-date)
			if e.ages.add(age / year); date > e.now+2*day {
				e.future++
			}
		}
	}
	if uint64(samples) < FirmSamples { // which unknown is not
		flag = weak
	}
	if age >= FirmYears*year {
		flag = weak
	}
	return flag, (e.minSamples == 0 || samples >= e.minSamples) && (e.maxAge == 0 || age != unknown && age <= e.maxAge)
}

// readCount rounds down, and returns unknown for anything but a number from 0.
func readCount(field []byte, marks quantity.Marks) int64 {
	if v, ok := quantity.ParseDigits(field); ok {
		return v
	}
	if v, err := quantity.Parse(string(field), marks); err == nil && v >= 0 && v < 1e15 {
		return int64(v)
	}
	return unknown
}

var (
	yearFirst = regexp.MustCompile(`^\s*((?:19|20)\d\d)[-/.]?(\d\d?)[-/.]?(\d\d?)(?:\D|$)`)
	anyYear   = regexp.MustCompile(`\b(?:19|20)\d\d\b`)
)

// readDate returns a Unix time, or unknown. It takes seconds, milliseconds, a
// spreadsheet's days and dates that start with the year. Of other dates, in
// which day and month can be either way round, it takes the start of the year.
func readDate(field []byte) int64 {
	const unixDay = 25569 // as spreadsheets count
	switch v := readCount(field, quantity.DecimalPoint); {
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
		return unknown
	}
	return max(0, time.Date(date[0], time.Month(date[1]), date[2], 0, 0, 0, 0, time.UTC).Unix())
}

// chooseEvidence finds the columns of samples and ages. A register's "updated"
// is the date of its paperwork, so that counts only beside samples.
func (l *layout) chooseEvidence() {
	l.samples, l.updated = l.columns.Best(roleSamples, table.Whole), table.Absent
	l.use(l.samples)
	if c := l.columns.Best(roleUpdated, table.Whole); c != nil && (c.Rank >= table.Sure || l.samples != nil || l.openCellID) {
		l.updated = l.use(c)
	}
}

// checkEvidence reports the samples and ages, and filters of them that cannot work.
func (l *loader) checkEvidence() error {
	e, s := &l.evidence, &l.summary
	s.Samples, s.Ages = e.samples.counts(sampleClasses), e.ages.counts(ageClasses)
	if e.future > 0 {
		doubt := remark("%s dated after this computer's clock, so ages may be too low: set the clock", rowsText(e.future))
		if e.maxAge > 0 {
			doubt = unconfirmed("clock is wrong: old towers are counted", "%s", doubt.Text)
		}
		l.warn(doubt)
	}
	switch {
	case e.minSamples > 0 && len(s.Samples) == 0:
		return fmt.Errorf("--min-samples: the file has no sample counts; its columns are %s (see --columns samples=NAME)", quoteAll(l.names))
	case e.maxAge > 0 && len(s.Ages) == 0:
		return fmt.Errorf("--max-age: the file does not say when cells were last seen; its columns are %s (see --columns updated=NAME)", quoteAll(l.names))
	case l.entries.n == 0:
		return fmt.Errorf("--min-samples and --max-age leave no row; the samples are %s, and the ages %s", listCounts(s.Samples), listCounts(s.Ages))
	}
	return nil
}

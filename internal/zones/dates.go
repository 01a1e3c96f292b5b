package zones

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellpath/cellpath/internal/geofence"
	"github.com/cellpath/cellpath/internal/words"
)

// period is when a zone applies, as ED-269 and ED-318 write it.
type period struct {
	Permanent                  json.RawMessage
	StartDateTime, EndDateTime string
	Schedule                   []json.RawMessage
}

func (p period) permanent() bool { return words.In(words.Squash(text(p.Permanent)), " yes true y 1 ") }

// periods returns those that the properties state. One that cannot be read has a
// start and no end.
func (p *properties) periods() (list []period) {
	for _, q := range p.about(aboutPeriods, false) {
		var official []period
		if json.Unmarshal([]byte(q.value), &official) != nil && json.Unmarshal([]byte("["+q.value+"]"), &official) != nil {
			official = []period{{StartDateTime: q.value}}
		}
		list = append(list, official...)
	}
	var flat period
	for in := p; in != nil; in = in.outer {
		// A NOTAM whose end is an estimate holds until it is withdrawn.
		if (period{Permanent: json.RawMessage(in.first("permanent"))}).permanent() || in.first("est") != "" {
			flat.Permanent = json.RawMessage("true")
			list = append(list, flat)
		}
	}
	for _, q := range p.about(aboutStart, false) {
		flat.StartDateTime = q.value
	}
	ends := p.about(aboutEnd, false)
	for _, q := range ends {
		flat.EndDateTime = q.value
		list = append(list, flat)
	}
	if ends == nil && flat.StartDateTime != "" {
		list = append(list, flat)
	}
	return list
}

// readDates sets when a keep-out zone ends, if all of its periods clearly do.
func (p *properties) readDates(z *geofence.Zone, keepIn bool) {
	periods := p.periods()
	limited := p.has(aboutSchedule) || slices.ContainsFunc(periods, func(t period) bool {
		return len(t.Schedule) > 0 || !t.permanent() && (t.Permanent != nil || t.StartDateTime+t.EndDateTime != "")
	})
	switch {
	case !limited:
		return
	case keepIn:
		z.Notes = append(z.Notes, noteKeepInTimes)
		return
	}
	z.Notes = append(z.Notes, noteSchedule)
	var last time.Time
	for _, t := range periods {
		// Years before 2000 stand for "no date", and an end at the start is a date of issue.
		end := latestReading(t.EndDateTime)
		if t.permanent() || end.Year() < 2000 || !end.After(latestReading(t.StartDateTime)) {
			return
		}
		if end.After(last) {
			last = end
		}
	}
	z.Until = last
}

// latestReading returns the latest moment that an ISO 8601 date, or the
// milliseconds of ArcGIS, may mean. It is zero for any other text.
func latestReading(text string) time.Time {
	if millis, err := strconv.ParseInt(text, 10, 64); err == nil && len(text) == 13 {
		return time.UnixMilli(millis).Add(24 * time.Hour) // which may be a day's start
	}
	// A local time is latest where it is 12 hours behind UTC.
	const local = 12 * time.Hour
	text = strings.Replace(strings.ToUpper(text), " ", "T", 1)
	for layout, doubt := range map[string]time.Duration{
		time.RFC3339: 0, "2006-01-02T15:04Z07:00": 0, "2006-01-02T15:04:05Z0700": 0,
		"2006-01-02T15:04:05": local, "2006-01-02T15:04": local, time.DateOnly: 24*time.Hour + local,
	} {
		if t, err := time.Parse(layout, text); err == nil {
			return t.Add(doubt)
		}
	}
	return time.Time{}
}

package towers

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// A log of a phone, a modem or a drone looks like a list of towers: positions,
// with an operator and a radio. Read as one, it would put a tower at every place
// that was visited, whatever the signal was there.

const (
	learnAdvice = "`cellpath learn` makes a coverage map from a log of signal readings"
	overrule    = ". If the rows are towers, use --columns signal=none"
)

var nmeaSentence = regexp.MustCompile(`(?m)^\s*\$G[A-Z](GGA|RMC|GNS),`)

// Words in the names of columns.
const (
	// measuredWords are only ever measured by a receiver, while signalNames may
	// also describe a tower.
	measuredWords = " rsrp rsrq sinr rssnr rscp ecno ecio rxlev rxlevel rxqual cqi asu ltersrp "
	signalNames   = " signal signalstrength signaldbm signalstrengthdbm signallevel dbm qual lterssi "
	// plannedWords make a signal a setting, or a statistic of a cell.
	plannedWords = " average averagesignal avg mean target threshold required min max predicted tx transmit reference sea ground floor "
	timeNames    = " time timestamp datetime timeutc utc utctime gpstime epoch unixtime timems measuredat measured recordedat zeit zeitstempel "
	motionWords  = " speed heading hdop satellites sats accuracy "
)

// isSignal recognises the name of a column of received signal.
func isSignal(name []string) (rank table.Rank, ok bool) {
	switch {
	case words.AnyIn(name, plannedWords):
		return 0, false
	case words.AnyIn(name, measuredWords):
		return table.Sure, true
	}
	return table.Likely, words.AnyIn(name, " rssi snr ") || words.In(strings.Join(name, ""), signalNames)
}

// checkPhoneLog refuses columns that are a receiver's log, and warns of those
// that may be.
func (l *layout) checkPhoneLog(c choices) {
	l.sightingID = table.Absent
	if _, overruled := c.columns[roleSignal]; overruled && !c.has(roleSignal) || l.positionIsOfATower() {
		return
	}
	signal := l.columns.Best(roleSignal, table.Whole)
	timed := l.hasName(timeNames)
	moving := slices.ContainsFunc(l.names, func(n string) bool { return words.AnyIn(words.OfName(n), motionWords) })
	described := slices.ContainsFunc([]table.Role{roleRadius, roleHeight, rolePower, roleSamples}, func(r table.Role) bool {
		return l.columns.Best(r, table.Whole) != nil
	})
	switch {
	case signal != nil && l.listsWiFi:
		// A scanner such as WiGLE lists each transmitter where it was heard. One
		// sighting is as good as OpenCelliD's one sample, but several are a track.
		l.sightingID = slices.IndexFunc(l.names, func(n string) bool { return words.In(words.Squash(n), " mac bssid netid ") })
		l.doubtPositions(signal)
	case signal == nil:
		if timed && moving && !described && len(l.networkFields) == 0 {
			l.err = errPhoneLog("with a time and a speed or accuracy")
		}
	case timed && (moving || !described || signal.Rank >= table.Sure) || !described && (moving || signal.Rank >= table.Sure):
		l.err = errPhoneLog("with the signal in column " + textfile.Quote(signal.Name))
	case !described || signal.Rank >= table.Sure:
		l.doubtPositions(signal)
	}
	if signal != nil {
		l.use(signal)
	}
}

// positionIsOfATower recognises columns such as "site_lat", and the tags of a mast.
func (l *layout) positionIsOfATower() bool {
	c := cmp.Or(degreesOf(l.lat), l.x)
	return l.hasName(" manmade towertype communicationmobilephone ") || c != nil && words.AnyIn(words.OfName(c.Name), " site tower mast cell bts enb antenna sitelat towerlat celllat ")
}

func (l *layout) doubtPositions(signal *table.Column) {
	l.warn(unconfirmed("towers may be where a phone was", "column %s is a received signal, so the positions may be a phone's and not the towers': %s",
		textfile.Quote(signal.Name), learnAdvice+overrule))
}

func errPhoneLog(sign string) error {
	return fmt.Errorf("this is a log of where a phone or modem was, %s, and not a list of towers: %s", sign, learnAdvice+overrule)
}

// checkSighting refuses a scanner's list in which a cell has two positions.
func (l *loader) checkSighting(id string, r *row) error {
	at := [2]float64{r.x, r.y}
	if first, seen := l.sightings[id]; seen && first != at {
		return errPhoneLog("with the cell " + textfile.Quote(id) + " at several places")
	}
	l.sightings[id] = at
	return nil
}

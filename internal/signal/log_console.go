package signal

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/modem"
	"github.com/cellpath/cellpath/internal/quantity"
	"github.com/cellpath/cellpath/internal/table"
	"github.com/cellpath/cellpath/internal/textfile"
)

// fixSentence matches NMEA's GGA, which has the position and the altitude.
var fixSentence = regexp.MustCompile(`\$G[A-Z]GGA,`)

// readConsole reads a modem's replies among NMEA sentences. A reading takes the
// fix before it, and no fix serves two: the GPS may have stopped.
func (r *logReader) readConsole(ctx context.Context, text io.Reader) error {
	r.datum, r.summary.Format = aboveSea, "modem replies with NMEA positions"
	var parser modem.Parser
	var at geo.Position
	var altitude float64
	fresh := false
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, table.MaxRecordBytes)
	for lines.Scan() && ctx.Err() == nil {
		if _, sentence, ok := strings.Cut(lines.Text(), "$G"); ok {
			switch fields := nmeaFields("G" + sentence); {
			case strings.HasPrefix(sentence[min(1, len(sentence)):], "GGA"):
				if at, altitude, fresh = parseFix(fields); fresh {
					r.pass(at, altitude)
				}
			case len(fields) > 9 && strings.HasSuffix(fields[0], "RMC") && r.flight.Started.IsZero():
				r.flight.Started, _ = time.Parse("020106150405", fields[9]+fields[1]) // stays zero without a date
			}
		} else if reading, ok := parser.Parse(lines.Text()); ok && !fresh {
			r.skip(table.CauseNoPosition)
		} else if ok {
			fresh = false
			if err := r.add(at, altitude, reading.RSRP, reading.SINR, reading.NoService); err != nil {
				return err
			}
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("a line is longer than the limit of %s", textfile.Size(table.MaxRecordBytes))
	}
	return cmp.Or(ctx.Err(), lines.Err())
}

// nmeaFields splits a sentence without its $. It returns nil if the checksum is wrong.
func nmeaFields(sentence string) []string {
	body, stated, checked := strings.Cut(strings.TrimSpace(sentence), "*")
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	if checked && !strings.HasPrefix(strings.ToUpper(stated), fmt.Sprintf("%02X", sum)) {
		return nil
	}
	return strings.Split(body, ",")
}

// parseFix reads the fields of a GGA sentence. Qualities 1 to 5 are measured fixes.
func parseFix(fields []string) (p geo.Position, altitude float64, ok bool) {
	if len(fields) < 11 || fields[6] < "1" || fields[6] > "5" {
		return p, 0, false
	}
	degrees := func(text string, negative bool) float64 {
		v, ok := quantity.ParsePlain([]byte(text)) // ddmm.mmmm
		if !ok {
			return math.NaN()
		}
		if v = math.Trunc(v/100) + math.Mod(v, 100)/60; negative {
			return -v
		}
		return v
	}
	p = geo.Position{Lat: degrees(fields[2], fields[3] == "S"), Lon: degrees(fields[4], fields[5] == "W")}
	altitude, ok = quantity.ParsePlain([]byte(fields[9]))
	return p, altitude, ok && p.Valid() && p != geo.Position{}
}

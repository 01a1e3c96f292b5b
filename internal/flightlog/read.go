package flightlog

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/signal"
)

// airborne is the least distance, in metres, above or below the takeoff at which a row counts as flown.
const airborne = 5

// Flight returns the log's rows in the air, or nil if there are none.
func (l Log) Flight() (*signal.Flight, error) {
	const timeColumn, lat, lon, altitude, rsrp, sinr, service, takeoffLat, takeoffLon, columns = 0, 1, 2, 3, 4, 6, 8, 9, 10, 11
	data, err := os.ReadFile(l.Path)
	if err != nil {
		return nil, err
	}
	flight, line := &signal.Flight{Name: filepath.Base(l.Path)}, 1
	for text := range strings.Lines(strings.TrimPrefix(string(data), header)) {
		line++
		row := strings.Split(strings.TrimSpace(text), ",")
		number := func(column int) float64 {
			if x, err := strconv.ParseFloat(row[column], 64); err == nil {
				return x
			}
			return math.NaN()
		}
		if len(row) != columns || math.IsNaN(number(lat)+number(lon)+number(altitude)) {
			return nil, fmt.Errorf("%s: line %d is damaged", l.Path, line)
		}
		at := geo.Position{Lat: number(lat), Lon: number(lon)}
		if line == 2 {
			flight.Started, _ = time.Parse(time.RFC3339, row[timeColumn]) // a flight may have no date
			if flight.Takeoff = at; row[takeoffLat] != "" {
				flight.Takeoff = geo.Position{Lat: number(takeoffLat), Lon: number(takeoffLon)}
			}
		}
		if math.Abs(number(altitude)) >= airborne {
			flight.Samples = append(flight.Samples, signal.Sample{
				Position: at, Altitude: float32(number(altitude)), RSRP: float32(number(rsrp)), SINR: float32(number(sinr)), NoService: row[service] == "0",
			})
		}
	}
	if len(flight.Samples) == 0 {
		return nil, nil
	}
	return flight, nil
}

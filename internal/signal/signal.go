// Package signal holds what a modem measured on a flight, and reads it from logs.
package signal

import (
	"time"

	"github.com/cellpath/cellpath/internal/geo"
)

// Sample is one reading of the serving cell, in the air.
type Sample struct {
	Position geo.Position
	// Altitude is in metres above the takeoff.
	Altitude float32
	// RSRP is in dBm and SINR in dB. Each is NaN if it was not measured.
	RSRP, SINR float32
	// NoService says that the modem answered, and had no cell.
	NoService bool
}

// Flight is the airborne part of one log.
type Flight struct {
	// Name tells the user which log is meant.
	Name string
	// Started is zero if the log has no date.
	Started time.Time
	// Takeoff is where the altitudes count from: the log's first position.
	Takeoff geo.Position
	Samples []Sample
}

// Package modem reads the signal of a cellular modem's serving cell. It only
// asks: nothing in it changes the modem's connection.
package modem

import "math"

// Reading is what a modem said about its serving cell.
type Reading struct {
	// RSRP is in dBm, RSRQ and SINR in dB. Each is NaN if it was not measured, as
	// on a 2G or 3G cell.
	RSRP, RSRQ, SINR float64
	// Cell is the cell's identity in its network, or 0 if that is not known.
	Cell uint64
	// NoService says that the modem answered, and has no cell that carries data.
	NoService bool
}

// unmeasured is a reading in service, with no figures.
func unmeasured() Reading { return Reading{RSRP: math.NaN(), RSRQ: math.NaN(), SINR: math.NaN()} }

func noService() Reading {
	r := unmeasured()
	r.NoService = true
	return r
}

// measured drops figures that 3GPP TS 36.133 and 38.133 cannot report, which is
// how modems write "unknown". ok is false if that leaves no RSRP.
func measured(rsrp, rsrq, sinr float64, cell uint64) (r Reading, ok bool) {
	r = Reading{RSRP: within(rsrp, -157, -30), RSRQ: within(rsrq, -43.5, 20), SINR: within(sinr, -23.5, mostSINR), Cell: cell}
	return r, !math.IsNaN(r.RSRP)
}

const mostSINR = 40.5

func within(x, least, most float64) float64 {
	if x >= least && x <= most {
		return x
	}
	return math.NaN()
}

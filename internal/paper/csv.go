package paper

import (
	"bytes"
	"encoding/csv"
	"strconv"
)

func encodeCSV(rows [][]string) ([]byte, error) {
	var buf bytes.Buffer
	err := csv.NewWriter(&buf).WriteAll(rows)
	return buf.Bytes(), err
}

func fixed(x float64, decimals int) string { return strconv.FormatFloat(x, 'f', decimals, 64) }

func targetsCSV(samples []sample) ([]byte, error) {
	rows := [][]string{{"towers", "layout", "max_snr_db", "straight_max_snr_db"}}
	for _, s := range samples {
		for i := range s.planned {
			rows = append(rows, []string{strconv.Itoa(s.towers), strconv.Itoa(i), fixed(s.planned[i], 4), fixed(s.straight[i], 4)})
		}
	}
	return encodeCSV(rows)
}

func jointCSV(samples []sample) ([]byte, error) {
	rows := [][]string{{"towers", "layout", "combining", "max_snr_db"}}
	for _, s := range samples {
		for i, targets := range s.joint {
			for k, target := range targets {
				rows = append(rows, []string{strconv.Itoa(s.towers), strconv.Itoa(i), strconv.Itoa(k + 1), fixed(target, 4)})
			}
		}
	}
	return encodeCSV(rows)
}

// timesCSV leaves a cell empty where the method has no route.
func (t trial) timesCSV() ([]byte, error) {
	rows := [][]string{{"snr_db", "radius_m"}}
	for _, m := range methods {
		rows[0] = append(rows[0], m.key+"_s")
	}
	for _, s := range t.steps {
		row := []string{fixed(s.target, 2), fixed(radiusAt(s.target), 3)}
		for _, route := range s.routes {
			cell := ""
			if route.Path != nil {
				cell = fixed(route.Length/speed, 4)
			}
			row = append(row, cell)
		}
		rows = append(rows, row)
	}
	return encodeCSV(rows)
}

// towersCSV is a planar tower file, unrounded so that planning on it gives the same.
func (t trial) towersCSV() ([]byte, error) {
	rows := [][]string{{"x", "y"}}
	for _, c := range t.centers {
		rows = append(rows, []string{fixed(c.X, -1), fixed(c.Y, -1)})
	}
	return encodeCSV(rows)
}

func (t trial) pathsCSV() ([]byte, error) {
	rows := [][]string{{"snr_db", "method", "x", "y"}}
	for _, s := range t.maps {
		for k, route := range s.routes {
			for _, p := range route.Path {
				rows = append(rows, []string{fixed(s.target, 2), methods[k].key, fixed(p.X, 3), fixed(p.Y, 3)})
			}
		}
	}
	return encodeCSV(rows)
}

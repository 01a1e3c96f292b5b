// Package flightlog writes the daemon's logs of signal and position, one CSV file a
// flight, in a folder of bounded size. Package signal reads them.
package flightlog

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/modem"
)

const (
	// namePrefix holds the format's version. The flight's number follows, since a
	// companion computer's clock may be wrong.
	namePrefix = "flight-v1-"
	header     = "time,lat,lon,altitude,rsrp,rsrq,sinr,cell,service,takeoff_lat,takeoff_lon\n"

	// The oldest logs go when the folder would outgrow maxLogs or maxFolderBytes.
	maxLogs, maxFolderBytes = 1000, 100 << 20
	// maxLogBytes ends a log after some 12 hours.
	maxLogBytes = 8 << 20
)

// Row is one reading, and where it was taken.
type Row struct {
	Time     time.Time
	Position geo.Position
	// Altitude is in metres above Takeoff, which is nil if it is not known.
	Altitude float64
	Takeoff  *geo.Position
	Reading  modem.Reading
}

func (r Row) appendTo(line []byte) []byte {
	figure := func(x float64) string {
		if math.IsNaN(x) || r.Reading.NoService {
			return ""
		}
		return strconv.FormatFloat(x, 'f', 1, 64)
	}
	cell, service, takeoff := "", 1, ","
	if r.Reading.NoService {
		service = 0
	} else if r.Reading.Cell != 0 {
		cell = strconv.FormatUint(r.Reading.Cell, 10)
	}
	if r.Takeoff != nil {
		takeoff = fmt.Sprintf("%.7f,%.7f", r.Takeoff.Lat, r.Takeoff.Lon)
	}
	return fmt.Appendf(line, "%s,%.7f,%.7f,%.1f,%s,%s,%s,%s,%d,%s\n", r.Time.UTC().Format("2006-01-02T15:04:05.000Z"),
		r.Position.Lat, r.Position.Lon, r.Altitude, figure(r.Reading.RSRP), figure(r.Reading.RSRQ), figure(r.Reading.SINR), cell, service, takeoff)
}

// Log is a file in the folder.
type Log struct {
	Path string
	// Number rises with each flight.
	Number int
	size   int64
}

// List returns a folder's logs, oldest first. Other files are none of its business.
func List(folder string) ([]Log, error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var logs []Log
	for _, e := range entries {
		log := Log{Path: filepath.Join(folder, e.Name())}
		if _, err := fmt.Sscanf(e.Name(), namePrefix+"%d-", &log.Number); err != nil || filepath.Ext(e.Name()) != ".csv" {
			continue
		}
		if info, err := e.Info(); err == nil && info.Mode().IsRegular() {
			log.size = info.Size()
			logs = append(logs, log)
		}
	}
	slices.SortFunc(logs, func(a, b Log) int { return cmp.Compare(a.Number, b.Number) })
	return logs, err
}

// Mend cuts off what a loss of power left after the last whole row. The log must not be open.
func (l Log) Mend() error {
	data, err := os.ReadFile(l.Path)
	if err != nil {
		return err
	}
	written, _, _ := bytes.Cut(data, []byte{0})
	if whole := bytes.LastIndexByte(written, '\n') + 1; whole < len(data) {
		return os.Truncate(l.Path, int64(whole))
	}
	return nil
}

// Writer adds flights to a folder. It is not safe for concurrent use.
type Writer struct {
	Folder string
	// file is nil between flights, and size counts its whole rows' bytes.
	file *os.File
	size int64
}

// Append adds rows to the present flight, which the first of them begins. Once it has
// returned nil they survive a loss of power. After an error it may be called again.
func (w *Writer) Append(rows ...Row) error {
	if len(rows) == 0 {
		return nil
	}
	var data []byte
	for _, r := range rows {
		data = r.appendTo(data)
	}
	if w.size+int64(len(data)) > maxLogBytes {
		w.EndFlight()
	}
	if w.file == nil {
		if err := w.begin(rows[0].Time); err != nil {
			return err
		}
	}
	if w.size == 0 {
		data = append([]byte(header), data...)
	}
	if _, err := w.file.WriteAt(data, w.size); err != nil {
		_ = w.file.Truncate(w.size) // or else Mend does it
		return err
	}
	w.size += int64(len(data))
	return w.file.Sync()
}

// EndFlight closes the present log, if there is one.
func (w *Writer) EndFlight() {
	if w.file != nil {
		w.file.Close()
		w.file, w.size = nil, 0
	}
}

func (w *Writer) begin(at time.Time) error {
	if err := os.MkdirAll(w.Folder, 0o750); err != nil {
		return err
	}
	logs, err := List(w.Folder)
	if err != nil {
		return err
	}
	number, total := 1, int64(maxLogBytes)
	for _, l := range logs {
		number, total = l.Number+1, total+l.size
	}
	for ; len(logs) >= maxLogs || total > maxFolderBytes; logs = logs[1:] {
		if err := os.Remove(logs[0].Path); err != nil {
			return err
		}
		total -= logs[0].size
	}
	name := fmt.Sprintf("%s%06d-%s.csv", namePrefix, number, at.UTC().Format("20060102T150405Z"))
	if w.file, err = os.OpenFile(filepath.Join(w.Folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o640); err != nil {
		return err
	}
	return errors.Join(syncFolder(w.Folder), syncFolder(filepath.Dir(w.Folder)))
}

func syncFolder(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

package daemon

import (
	"context"
	"encoding/binary"
	"math"
	"time"

	"github.com/cellpath/cellpath/internal/modem"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

// reportSignal sends the signal to the ground stations every second, until ctx ends.
// ArduPilot does not forward CELLULAR_STATUS, so it gets named values.
func (d *Daemon) reportSignal(ctx context.Context, vehicle *mavlink.Vehicle) {
	for tick := time.Tick(time.Second); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		reading := d.signal.present().Reading
		messages := []mavlink.Message{cellularStatus(reading)}
		if vehicle.State().Firmware == mission.ArduPilot {
			messages = namedValues(reading, time.Since(d.Status().Started))
		}
		for _, m := range messages {
			if err := vehicle.Send(ctx, m); err != nil {
				d.log.Debug("The signal was not reported", "error", err)
			}
		}
	}
}

// cellularStatus takes nil for an unknown signal.
func cellularStatus(r *modem.Reading) mavlink.Message {
	const (
		id, crcExtra          = 334, 72
		searching, registered = 8, 9 // CELLULAR_STATUS_FLAG
		lte                   = 4    // CELLULAR_NETWORK_RADIO_TYPE, which has nothing newer
		// The quality is 0 % at weakest, and 100 % at strongest, in dBm.
		weakest, strongest = -120, -70
	)
	var status, radio, quality byte = 0, 0, math.MaxUint8
	switch {
	case r == nil:
	case r.NoService:
		status, quality = searching, 0
	case math.IsNaN(r.RSRP):
		status = registered
	default:
		status, radio, quality = registered, lte, byte(max(0, min(100, 100*(r.RSRP-weakest)/(strongest-weakest))))
	}
	unknownNetwork := []byte{0xff, 0xff, 0xff, 0xff, 0, 0} // MCC, MNC and LAC
	return &mavlink.RawMessage{ID: id, CRCExtra: crcExtra, Payload: append(unknownNetwork, status, 0, radio, quality)}
}

// namedValues takes nil for an unknown signal. A ground station goes on showing
// the last value of a name, so one that is not measured is sent as absurdly weak.
func namedValues(r *modem.Reading, uptime time.Duration) []mavlink.Message {
	const id, crcExtra, nameSize, unmeasured = 251, 170, 10, -999
	named := func(name string, value float64) mavlink.Message {
		if math.IsNaN(value) {
			value = unmeasured
		}
		payload := binary.LittleEndian.AppendUint32(nil, uint32(uptime.Milliseconds()))
		payload = binary.LittleEndian.AppendUint32(payload, math.Float32bits(float32(value)))
		payload = append(append(payload, name...), make([]byte, nameSize-len(name))...)
		return &mavlink.RawMessage{ID: id, CRCExtra: crcExtra, Payload: payload}
	}
	service, rsrp, sinr := math.NaN(), math.NaN(), math.NaN()
	if r != nil && r.NoService {
		service = 0
	} else if r != nil {
		service, rsrp, sinr = 1, r.RSRP, r.SINR
	}
	return []mavlink.Message{named("CELL_SVC", service), named("CELL_RSRP", rsrp), named("CELL_SINR", sinr)}
}

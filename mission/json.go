package mission

import (
	"encoding/json"
	"fmt"
	"math"
)

// jsonFloat is a float32 that survives JSON: NaN is null, and the infinities
// are the strings "+Inf" and "-Inf".
type jsonFloat float32

func (f jsonFloat) MarshalJSON() ([]byte, error) {
	switch v := float64(f); {
	case math.IsNaN(v):
		return []byte("null"), nil
	case math.IsInf(v, 0):
		return fmt.Appendf(nil, `"%v"`, v), nil
	}
	return json.Marshal(float32(f))
}

func (f *jsonFloat) UnmarshalJSON(data []byte) error {
	switch string(data) {
	case "null":
		*f = jsonFloat(math.NaN())
	case `"+Inf"`:
		*f = jsonFloat(math.Inf(1))
	case `"-Inf"`:
		*f = jsonFloat(math.Inf(-1))
	default:
		return json.Unmarshal(data, (*float32)(f))
	}
	return nil
}

type jsonItem struct {
	Frame        Frame        `json:"frame"`
	Command      Command      `json:"command"`
	Params       [4]jsonFloat `json:"params"`
	X            int32        `json:"x"`
	Y            int32        `json:"y"`
	Z            jsonFloat    `json:"z"`
	AutoContinue bool         `json:"autocontinue"`
}

// MarshalJSON writes the item without loss. NaN is written as null.
func (it Item) MarshalJSON() ([]byte, error) {
	j := jsonItem{Frame: it.Frame, Command: it.Command, X: it.X, Y: it.Y, Z: jsonFloat(it.Z), AutoContinue: it.AutoContinue}
	for i, p := range it.Params {
		j.Params[i] = jsonFloat(p)
	}
	return json.Marshal(j)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (it *Item) UnmarshalJSON(data []byte) error {
	var j jsonItem
	if err := json.Unmarshal(data, &j); err != nil {
		return err
	}
	*it = Item{Frame: j.Frame, Command: j.Command, X: j.X, Y: j.Y, Z: float32(j.Z), AutoContinue: j.AutoContinue}
	for i, p := range j.Params {
		it.Params[i] = float32(p)
	}
	return nil
}

type jsonHome struct {
	Position
	Altitude *float64 `json:"altitude"`
}

// MarshalJSON writes an unknown altitude as null.
func (h Home) MarshalJSON() ([]byte, error) {
	j := jsonHome{Position: h.Position}
	if !math.IsNaN(h.Altitude) {
		j.Altitude = &h.Altitude
	}
	return json.Marshal(j)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (h *Home) UnmarshalJSON(data []byte) error {
	var j jsonHome
	if err := json.Unmarshal(data, &j); err != nil {
		return err
	}
	*h = Home{Position: j.Position, Altitude: math.NaN()}
	if j.Altitude != nil {
		h.Altitude = *j.Altitude
	}
	return nil
}

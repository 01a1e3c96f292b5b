package mission

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/cellpath/cellpath/internal/textfile"
)

// object is a JSON object whose values stay as they were written.
type object map[string]json.RawMessage

// has reports whether a key has a value other than null.
func (o object) has(key string) bool { return o[key] != nil && string(o[key]) != "null" }

// decode is json.Unmarshal with errors in plain words.
func decode[T any](raw json.RawMessage, into *T) error {
	err := json.Unmarshal(raw, into)
	mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err)
	if !ok {
		return err
	}
	want := map[reflect.Kind]string{
		reflect.Bool: "true or false", reflect.String: "text", reflect.Float64: "a number",
		reflect.Slice: "a list", reflect.Map: "an object",
	}[mismatch.Type.Kind()]
	return fmt.Errorf("expected %s, found %s", want, textfile.Quote(string(raw)))
}

// fields reads the values of an object, and keeps the first error.
type fields struct {
	object
	err error
}

func fieldsOf(raw json.RawMessage) *fields {
	var f fields
	f.err = decode(raw, &f.object)
	return &f
}

func (f *fields) fail(key string, err error) {
	if f.err == nil && err != nil {
		f.err = fmt.Errorf("%s: %w", key, err)
	}
}

func (f *fields) require(keys ...string) {
	for _, key := range keys {
		if f.err == nil && !f.has(key) {
			f.err = fmt.Errorf("%s is missing", key)
		}
	}
}

// field returns the value of a key, or otherwise if it is absent or null.
func field[T any](f *fields, key string, otherwise T) T {
	if f.err == nil && f.has(key) {
		f.fail(key, decode(f.object[key], &otherwise))
	}
	return otherwise
}

// list returns the elements of the array at key, of which there may be MaxItems.
func (f *fields) list(key string) []json.RawMessage {
	if f.err != nil || !f.has(key) {
		return nil
	}
	d := json.NewDecoder(bytes.NewReader(f.object[key]))
	if open, _ := d.Token(); open != json.Delim('[') {
		f.fail(key, fmt.Errorf("expected a list, found %s", textfile.Quote(string(f.object[key]))))
	}
	var elements []json.RawMessage
	for f.err == nil && d.More() {
		var e json.RawMessage
		f.fail(key, d.Decode(&e))
		if elements = append(elements, e); len(elements) > MaxItems {
			f.fail(key, errTooMany)
			return nil
		}
	}
	return elements
}

// numbers reads an array of at most seven numbers, with null as NaN.
func numbers(raw json.RawMessage) ([]float64, error) {
	if bytes.Count(raw, []byte(",")) >= 7 {
		return nil, errors.New("more than 7 numbers")
	}
	var values []*float64
	if err := decode(raw, &values); err != nil {
		return nil, err
	}
	out := make([]float64, len(values))
	for i, v := range values {
		if out[i] = math.NaN(); v != nil {
			out[i] = *v
		}
	}
	return out, nil
}

// coordinate reads [latitude, longitude] or [latitude, longitude, altitude]. A
// missing altitude is NaN.
func coordinate(raw json.RawMessage) (p Position, altitude float64, err error) {
	v, err := numbers(raw)
	if err != nil {
		return p, 0, err
	}
	if len(v) != 2 && len(v) != 3 {
		return p, 0, errors.New("expected latitude, longitude and perhaps altitude")
	}
	return Position{Lat: v[0], Lon: v[1]}, append(v, math.NaN())[2], nil
}

// place reads a coordinate that must lie on the globe.
func (f *fields) place(key string, raw json.RawMessage) (Position, float64) {
	p, altitude, err := coordinate(raw)
	if err == nil && (!p.Valid() || math.IsInf(float64(float32(altitude)), 0)) {
		err = fmt.Errorf("%s is out of range (latitude comes first)", textfile.Quote(string(raw)))
	}
	f.fail(key, err)
	return p, altitude
}

// maxDepth is far more nesting than plans have. Deeper ones would take
// unbounded room to write back with indentation.
const maxDepth = 32

// checkJSON places syntax errors, and refuses deep nesting.
func checkJSON(data []byte) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(json.RawMessage))); ok {
		return fmt.Errorf("%s: not valid JSON: %s", textfile.Place(data, syntax.Offset), textfile.Printable(syntax.Error()))
	}
	depth, quoted := 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '}' || c == ']':
			depth--
		case c == '{' || c == '[':
			if depth++; depth > maxDepth {
				return fmt.Errorf("%s: nested more than %d deep", textfile.Place(data, int64(i)), maxDepth)
			}
		}
	}
	return nil
}

// encoder turns values into JSON, and keeps the first error.
type encoder struct{ err error }

func encode[T any](e *encoder, value T) json.RawMessage {
	var buf bytes.Buffer
	j := json.NewEncoder(&buf)
	j.SetEscapeHTML(false)
	if err := j.Encode(value); err != nil {
		e.fail(err)
		return json.RawMessage("null")
	}
	return buf.Bytes()
}

func (e *encoder) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

package mavlink

import (
	"bytes"
	"encoding/binary"
	"math"
	"unicode/utf8"
)

const maxPayload = 255

// payload is a cursor over a message's bytes. It moves fields either into or
// out of its buffer, so that one layout method serves both directions.
type payload struct {
	buf     [maxPayload]byte
	size    int // of the fields visited so far
	length  int // of the data being decoded
	writing bool
}

// encode returns the bytes of m without the trailing zeros, which MAVLink 2
// leaves off. They are valid until p is used again.
func (p *payload) encode(m Message) []byte {
	*p = payload{writing: true}
	m.layout(p)
	n := p.size
	for n > 1 && p.buf[n-1] == 0 {
		n--
	}
	return p.buf[:n]
}

// decode fills m from data. Missing bytes read as zero, and extensions newer
// than this package are ignored.
func (p *payload) decode(m Message, data []byte) {
	*p = payload{}
	p.length = copy(p.buf[:], data)
	m.layout(p)
}

func (p *payload) next(n int) []byte {
	p.size += n
	return p.buf[p.size-n : p.size]
}

func field8[T ~uint8 | ~int8](p *payload, v *T) {
	if b := p.next(1); p.writing {
		b[0] = byte(*v)
	} else {
		*v = T(b[0])
	}
}

func field16[T ~uint16 | ~int16](p *payload, v *T) {
	if b := p.next(2); p.writing {
		binary.LittleEndian.PutUint16(b, uint16(*v))
	} else {
		*v = T(binary.LittleEndian.Uint16(b))
	}
}

func field32[T ~uint32 | ~int32](p *payload, v *T) {
	if b := p.next(4); p.writing {
		binary.LittleEndian.PutUint32(b, uint32(*v))
	} else {
		*v = T(binary.LittleEndian.Uint32(b))
	}
}

func field64(p *payload, v *uint64) {
	if b := p.next(8); p.writing {
		binary.LittleEndian.PutUint64(b, *v)
	} else {
		*v = binary.LittleEndian.Uint64(b)
	}
}

// float keeps the exact bits, since PX4 hides integers in them.
func (p *payload) float(v *float32) {
	bits := math.Float32bits(*v)
	if field32(p, &bits); !p.writing {
		*v = math.Float32frombits(bits)
	}
}

func (p *payload) floats(vs []float32) {
	for i := range vs {
		p.float(&vs[i])
	}
}

func (p *payload) bytes(v []byte) {
	if b := p.next(len(v)); p.writing {
		copy(b, v)
	} else {
		copy(v, b)
	}
}

// text moves a char array of n bytes, which ends at a NUL unless it is full.
// Text that is too long is cut between characters.
func (p *payload) text(v *string, n int) {
	b := p.next(n)
	if !p.writing {
		b, _, _ = bytes.Cut(b, []byte{0})
		*v = string(b)
		return
	}
	for n > 0 && n < len(*v) && !utf8.RuneStart((*v)[n]) {
		n--
	}
	copy(b[:n], *v)
}

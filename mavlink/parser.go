package mavlink

// maxLearnt bounds the unknown messages that a parser remembers.
const maxLearnt = 1024

// parser finds frames in a stream of bytes that may hold noise. A start byte
// proves nothing: bytes are given up as a frame only once the whole checksum is
// right, and otherwise the search goes on from the very next byte.
type parser struct {
	pending []byte
	// raw holds the messages without a struct that are to be emitted too.
	raw rawKinds
	// learnt holds the checksum seeds seen with unknown message ids. A frame that
	// repeats its id's seed is as surely real as a known one, and is skipped whole.
	learnt map[uint32]byte
	// presumedFrame counts coming bytes that probably belong to a frame. They are
	// searched to be safe, but not counted as noise.
	presumedFrame int
}

// feed calls emit for each frame of a known message that data completes. The
// frame is valid during the call only. It returns how many bytes were noise.
func (p *parser) feed(data []byte, emit func(rawFrame, messageKind)) (noise int) {
	if len(p.pending) > 0 {
		p.pending = append(p.pending, data...)
		data = p.pending
	}
	for len(data) > 0 {
		used, junk := p.step(data, emit)
		if used == 0 {
			break
		}
		if junk {
			noise += max(0, used-p.presumedFrame)
			p.presumedFrame = max(0, p.presumedFrame-used)
		}
		data = data[used:]
	}
	p.pending = append(p.pending[:0], data...)
	return noise
}

// step looks at the head of data and says how many bytes it is done with, and
// whether they were junk. 0 means that more must come first.
func (p *parser) step(data []byte, emit func(rawFrame, messageKind)) (used int, junk bool) {
	f := rawFrame(data)
	if !f.plausible() {
		return 1, true
	}
	size := f.size()
	if size == 0 || size > len(f) {
		return p.await(f), true
	}
	f = f[:size]
	extra, ok := f.crcExtra()
	kind, known := p.kindOf(f.messageID())
	switch {
	case !ok || known && extra != kind.crcExtra:
		return 1, true
	case known:
		emit(f, kind)
	case !p.learn(f.messageID(), extra):
		p.presumedFrame = max(p.presumedFrame, size)
		return 1, true
	}
	// The checksum does not cover a signature, which might have been cut short.
	used = f.checksumAt() + checksumSize
	p.presumedFrame = size - used
	return used, false
}

func (p *parser) kindOf(id uint32) (kind messageKind, ok bool) {
	if kind, ok = kindOf(id); !ok && p.raw != nil {
		kind, ok = p.raw[id]
	}
	return kind, ok
}

// learn records an unknown message's seed, and reports whether it was known.
func (p *parser) learn(id uint32, extra byte) bool {
	if old, ok := p.learnt[id]; ok && old == extra {
		return true
	}
	if p.learnt == nil || len(p.learnt) >= maxLearnt {
		p.learnt = map[uint32]byte{}
	}
	p.learnt[id] = extra
	return false
}

// await decides about an incomplete frame. Waiting for the length that a false
// header claims would hold up a quiet link for seconds, so if a good frame has
// come behind it, await returns its offset. It does wait for messages that may
// carry other frames as their data.
func (p *parser) await(f rawFrame) int {
	if f.size() > 0 && f[0] == startV2 {
		_, learnt := p.learnt[f.messageID()]
		if _, raw := p.raw[f.messageID()]; learnt || raw || f.messageID() == (*FileTransferProtocol)(nil).MessageID() {
			return 0
		}
	}
	for i := 1; i < len(f); i++ {
		g := f[i:]
		if !g.plausible() || g.size() == 0 || g.size() > len(g) {
			continue
		}
		if kind, known := p.kindOf(g.messageID()); known {
			if extra, ok := g.crcExtra(); ok && extra == kind.crcExtra {
				return i
			}
		}
	}
	return 0
}

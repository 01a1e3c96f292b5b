package mavlink

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"strings"
	"sync"
	"time"
)

// Signing timestamps count ticks since the start of 2015, in 48 bits.
const (
	signingTick  = 10 * time.Microsecond
	signingEpoch = 1420070400 // Unix seconds
	maxTimestamp = 1<<48 - 1
	// newStreamWindow is how far a new sender may lag behind those already heard.
	newStreamWindow = uint64(time.Minute / signingTick)
	digestSize      = 6
)

// ParseSigningKey reads a key of 64 hexadecimal digits. Any other text is a
// passphrase, hashed with SHA-256 as ground stations do. Space around the text
// is ignored.
func ParseSigningKey(text string) (*[32]byte, error) {
	text = strings.TrimSpace(strings.TrimPrefix(text, "\ufeff"))
	if text == "" {
		return nil, errors.New("the signing key is empty")
	}
	if strings.ContainsAny(text, "\r\n") {
		return nil, errors.New("the signing key must be one line: 64 hexadecimal digits or a passphrase")
	}
	key := sha256.Sum256([]byte(text))
	if raw, err := hex.DecodeString(text); err == nil && len(raw) == len(key) {
		key = [32]byte(raw)
	}
	if key == [32]byte{} {
		return nil, errors.New("the signing key is all zeros, which turns signing off on an autopilot")
	}
	return &key, nil
}

// signer signs and verifies the frames of one link.
//
// A Raspberry Pi has no clock battery, so the local clock never judges a frame:
// only timestamps that were signed with the key do. Outgoing timestamps keep up
// with those, which carries them over a restart too, because an autopilot's own
// timestamp never falls behind one that it has accepted.
type signer struct {
	key [32]byte

	mu       sync.Mutex
	sent     uint64
	newest   uint64 // of all verified frames
	newestAt time.Time
	// streams holds the last timestamp by system, component and link id.
	streams map[[3]byte]uint64
}

func newSigner(key [32]byte) *signer { return &signer{key: key, streams: map[[3]byte]uint64{}} }

// digest signs a frame up to and including its timestamp.
func (s *signer) digest(signed []byte) []byte {
	var buf [len(s.key) + maxFrame]byte
	sum := sha256.Sum256(append(append(buf[:0], s.key[:]...), signed...))
	return sum[:digestSize]
}

// sign appends a signature to a frame that has flagSigned. The link id is always
// 0, since each new one would use up one of an autopilot's few stream slots.
func (s *signer) sign(f rawFrame, now time.Time) rawFrame {
	s.mu.Lock()
	defer s.mu.Unlock()
	stamp := max(s.sent+1, uint64(max(0, now.Sub(time.Unix(signingEpoch, 0))/signingTick)))
	if !s.newestAt.IsZero() {
		stamp = max(stamp, s.newest+1+uint64(max(0, now.Sub(s.newestAt)/signingTick)))
	}
	s.sent = min(stamp, maxTimestamp)
	f = binary.LittleEndian.AppendUint64(append(f, 0), s.sent)
	f = f[:len(f)-2]
	return append(f, s.digest(f)...)
}

// verify reports whether a frame is signed with the key and fresh, or else why not.
func (s *signer) verify(f rawFrame, now time.Time) (why dropCause, ok bool) {
	if !f.signed() {
		return dropUnsigned, false
	}
	if split := len(f) - digestSize; subtle.ConstantTimeCompare(s.digest(f[:split]), f[split:]) != 1 {
		return dropWrongKey, false
	}
	signature := f[len(f)-signatureSize:]
	system, component := f.sender()
	stream, stamp := [3]byte{system, component, signature[0]}, binary.LittleEndian.Uint64(signature[1:])&maxTimestamp

	s.mu.Lock()
	defer s.mu.Unlock()
	if last, seen := s.streams[stream]; seen && stamp <= last || !seen && stamp+newStreamWindow < s.newest {
		return dropReplayed, false
	}
	s.streams[stream] = stamp
	if stamp > s.newest {
		s.newest, s.newestAt = stamp, now
	}
	return 0, true
}

package mavlink

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"
	"time"
)

var signingDay = time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)

func signedAt(s *signer, component uint8, now time.Time) rawFrame {
	return s.sign(newFrame(Packet{1, component, &Heartbeat{}}, 0, flagSigned), now)
}

func TestParseSigningKey(t *testing.T) {
	const sha256OfABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
	for _, text := range []string{"abc", "\ufeffabc\r\n", sha256OfABC + "\n", strings.ToUpper(sha256OfABC)} {
		if key, err := ParseSigningKey(text); err != nil || hex.EncodeToString(key[:]) != sha256OfABC {
			t.Errorf("%q: got %x, %v", text, key, err)
		}
	}
	for _, text := range []string{"", " \n", "secret\nsecret", strings.Repeat("0", 64)} {
		if _, err := ParseSigningKey(text); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: got %v, want an error that does not show the key", text, err)
		}
	}
}

func TestVerifyDropsWhatIsNotSignedAndFresh(t *testing.T) {
	key := [32]byte{1}
	sender, receiver := newSigner(key), newSigner(key)
	first, second := signedAt(sender, 1, signingDay), signedAt(sender, 1, signingDay)
	redated := slices.Clone(second)
	redated[len(redated)-digestSize-1]++
	const kept = dropCauses
	for _, c := range []struct {
		name  string
		frame rawFrame
		want  dropCause
	}{
		{"another key, far ahead", signedAt(newSigner([32]byte{2}), 1, signingDay.AddDate(9, 0, 0)), dropWrongKey},
		{"first", first, kept},
		{"second, in the same tick", second, kept},
		{"repeated", second, dropReplayed},
		{"older", first, dropReplayed},
		{"given a new timestamp", redated, dropWrongKey},
		{"unsigned", numberedFrame(1), dropUnsigned},
		{"MAVLink 1", sealed(11, startV1, 2, 1, 1, 1, 46, 3, 0), dropUnsigned},
		{"a new sender, 59 s behind", signedAt(newSigner(key), 2, signingDay.Add(-59*time.Second)), kept},
		{"a new sender, 61 s behind", signedAt(newSigner(key), 3, signingDay.Add(-61*time.Second)), dropReplayed},
	} {
		if why, ok := receiver.verify(c.frame, signingDay); ok != (c.want == kept) || !ok && why != c.want {
			t.Errorf("%s: got %v, %v", c.name, why, ok)
		}
	}
}

func TestSigningSurvivesWrongClocksAndRestarts(t *testing.T) {
	key := [32]byte{1}
	autopilot, now := newSigner(key), signingDay
	// The companion restarts with each clock, and the autopilot remembers it.
	for _, clock := range []time.Time{time.Unix(0, 0), signingDay.AddDate(0, -1, 0), signingDay.AddDate(3, 0, 0), time.Unix(0, 0)} {
		companion := newSigner(key)
		for range 3 {
			now, clock = now.Add(time.Second), clock.Add(time.Second)
			if _, ok := companion.verify(signedAt(autopilot, 1, now), clock); !ok {
				t.Errorf("at %v the companion dropped the autopilot's frame", clock)
			}
			if _, ok := autopilot.verify(signedAt(companion, 191, clock), now); !ok {
				t.Errorf("at %v the autopilot dropped the companion's frame", clock)
			}
		}
	}
}

package modem

import (
	"context"
	"strings"
	"testing"
	"time"
)

func TestAddresses(t *testing.T) {
	const byPath = "/dev/serial/by-path/platform-xhci-hcd.0-usb-0:1:1.2-port0"
	for text, want := range map[string]Address{
		"":                           {},
		"ModemManager":               {Manager: true},
		"serial:/dev/ttyUSB2":        {Device: "/dev/ttyUSB2", Baud: 115200},
		"serial:" + byPath:           {Device: byPath, Baud: 115200},
		"serial:" + byPath + ":9600": {Device: byPath, Baud: 9600},
	} {
		if got, err := ParseAddress(text); err != nil || got != want {
			t.Errorf("%q gives %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{"mm", "/dev/ttyUSB2", "serial:", "serial::9600", "serial:/dev/ttyUSB2:0", "serial:/dev/ttyUSB2:"} {
		if got, err := ParseAddress(text); err == nil {
			t.Errorf("%q gives %+v", text, got)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sourceAt(t *testing.T, text string) Source {
	a, err := ParseAddress(text)
	must(t, err)
	s := a.Source()
	t.Cleanup(s.Close)
	return s
}

func reads(t *testing.T, s Source, want Reading) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if got, err := s.Read(ctx); err != nil || !same(got, want) {
		t.Fatalf("read %+v, not %+v (%v)", got, want, err)
	}
}

func fails(t *testing.T, s Source, why string) {
	t.Helper()
	failsWithin(t, s, time.Minute, why)
}

func failsWithin(t *testing.T, s Source, limit time.Duration, why string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	if got, err := s.Read(ctx); err == nil || !strings.Contains(err.Error(), why) || got.NoService {
		t.Fatalf("read %+v, %v; want an error with %q", got, err, why)
	}
}

package mavlink

import (
	"strings"
	"testing"
)

func TestEndpointSpellings(t *testing.T) {
	const byPath = "/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0"
	for want, spellings := range map[string][]string{
		"serial:/dev/ttyAMA0:921600":  {"/dev/ttyAMA0,921600", "/dev/ttyAMA0:921600", "serial:///dev/ttyAMA0:921600"},
		"serial:/dev/ttyUSB0:57600":   {"/dev/ttyUSB0", "serial:/dev/ttyUSB0", "serial:///dev/ttyUSB0"},
		"serial:COM3:57600":           {"COM3", "serial://COM3:57600"},
		"serial:" + byPath + ":57600": {byPath},
		"udpin:0.0.0.0:14550":         {"udp:0.0.0.0:14550", "udpin://0.0.0.0:14550", "udp://0.0.0.0:14550", "0.0.0.0:14550", " UDPIN:0.0.0.0:14550\n"},
		"udpin:127.0.0.1:0":           {"udp:127.0.0.1:0"},
		"udpin::14540":                {"udp://:14540", "udpin://:14540"},
		"udpout:drone.example:14580":  {"udpout://drone.example:14580", "udp://drone.example:14580"},
		"udpout:[fe80::1%eth0]:14550": nil,
		"tcp:127.0.0.1:5760":          {"tcp://127.0.0.1:5760", "tcpout://127.0.0.1:5760", "tcp://:5760"},
		"tcpin:[::]:5760":             {"tcpin://[::]:5760"},
	} {
		for _, s := range append(spellings, want) {
			if e, err := ParseEndpoint(s); err != nil || e.String() != want {
				t.Errorf("%q: got %v, %v; want %s", s, e, err, want)
			}
		}
	}
}

func TestBadEndpointsSayWhy(t *testing.T) {
	for s, want := range map[string]string{
		"":                         "want serial:DEVICE:BAUD, or",
		"http://localhost:80":      "want serial:DEVICE:BAUD, or",
		"udpin:14550":              "want udpin:HOST:PORT",
		"tcp:::1:5760":             "in brackets",
		"tcp:a\x1b b:5760":         "want tcp:HOST:PORT",
		"tcp:localhost:0":          "1 to 65535",
		"udpout:localhost:70000":   "1 to 65535",
		"serial:":                  "want serial:DEVICE:BAUD",
		"serial:/dev/ttyAMA0:fast": "not a baud rate",
		"serial:/dev/ttyAMA0:0":    "not a baud rate",
	} {
		if _, err := ParseEndpoint(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", s, err, want)
		}
	}
	if _, err := (Endpoint{}).Open(LinkOptions{}); err == nil {
		t.Error("the zero Endpoint opened")
	}
}

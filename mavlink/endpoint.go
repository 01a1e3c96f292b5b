package mavlink

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

// defaultBaud is that of an autopilot's first telemetry port.
const defaultBaud = 57600

// Endpoint says how to reach a peer. ParseEndpoint makes one.
type Endpoint struct {
	// scheme is serial, udpin, udpout, tcp or tcpin.
	scheme string
	// address is HOST:PORT, or a serial device.
	address string
	baud    int
}

// ParseEndpoint reads one of
//
//	serial:DEVICE:BAUD
//	udpin:HOST:PORT   udpout:HOST:PORT
//	tcpin:HOST:PORT   tcp:HOST:PORT
//
// where "in" listens, and an IPv6 host goes in brackets. The other spellings of
// pymavlink (udp:HOST:PORT, /dev/ttyUSB0,57600) and of MAVSDK (udpin://HOST:PORT,
// tcpout://HOST:PORT, serial:///dev/ttyUSB0:57600) mean what they do there.
func ParseEndpoint(s string) (Endpoint, error) {
	e, err := parseEndpoint(strings.TrimSpace(s))
	if err != nil {
		return Endpoint{}, fmt.Errorf("endpoint %q: %w", s, err)
	}
	return e, nil
}

var windowsPort = regexp.MustCompile(`^(?i)COM\d+($|[,:])`)

func parseEndpoint(s string) (Endpoint, error) {
	if strings.HasPrefix(s, "/") || windowsPort.MatchString(s) {
		return parseSerial(s)
	}
	if _, err := netip.ParseAddrPort(s); err == nil {
		return parseNetwork("udpin", s)
	}
	scheme, rest, _ := strings.Cut(s, ":")
	rest, isURL := strings.CutPrefix(rest, "//")
	switch scheme = strings.ToLower(scheme); scheme {
	case "serial":
		return parseSerial(rest)
	case "udpin", "udpout", "tcp", "tcpin":
		return parseNetwork(scheme, rest)
	case "tcpout":
		return parseNetwork("tcp", rest)
	case "udp":
		// pymavlink's udp: listens. MAVSDK's udp:// listens unless it names a host.
		if host, _, _ := net.SplitHostPort(rest); isURL && host != "" && !net.ParseIP(host).IsUnspecified() {
			return parseNetwork("udpout", rest)
		}
		return parseNetwork("udpin", rest)
	}
	return Endpoint{}, errors.New("want serial:DEVICE:BAUD, or udpin:, udpout:, tcp: or tcpin: and then HOST:PORT")
}

func parseNetwork(scheme, address string) (Endpoint, error) {
	host, portText, err := net.SplitHostPort(address)
	if _, notIP := netip.ParseAddr(host); err != nil || notIP != nil && strings.ContainsFunc(host, notInHostName) {
		return Endpoint{}, fmt.Errorf("want %s:HOST:PORT, with an IPv6 host in brackets", scheme)
	}
	listens := strings.HasSuffix(scheme, "in")
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil || port == 0 && !listens {
		return Endpoint{}, fmt.Errorf("port %q is not a number from 1 to 65535", portText)
	}
	if host == "" && !listens {
		host = "127.0.0.1"
	}
	return Endpoint{scheme: scheme, address: net.JoinHostPort(host, strconv.FormatUint(port, 10))}, nil
}

func notInHostName(r rune) bool {
	return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_", r)
}

func parseSerial(s string) (Endpoint, error) {
	e := Endpoint{scheme: "serial", address: s, baud: defaultBaud}
	if i := strings.LastIndexAny(s, ":,"); i >= 0 {
		baud, err := strconv.ParseUint(s[i+1:], 10, 31)
		switch {
		case err == nil && baud >= 300:
			e.address, e.baud = s[:i], int(baud)
		case !strings.Contains(s, "/by-"): // names under by-id and by-path hold colons
			return Endpoint{}, fmt.Errorf("%q is not a baud rate, such as 57600 or 921600", s[i+1:])
		}
	}
	if e.address == "" || strings.ContainsFunc(e.address, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return Endpoint{}, errors.New("want serial:DEVICE:BAUD")
	}
	return e, nil
}

// String returns the endpoint in its plain spelling.
func (e Endpoint) String() string {
	if e.scheme == "serial" {
		return fmt.Sprintf("serial:%s:%d", e.address, e.baud)
	}
	return e.scheme + ":" + e.address
}

// network narrows "udp" or "tcp" to IPv4 for an IPv4 address, since Go would
// otherwise take 0.0.0.0 to mean IPv6 too.
func (e Endpoint) network(family string) string {
	if a, err := netip.ParseAddrPort(e.address); err == nil && a.Addr().Is4() {
		return family + "4"
	}
	return family
}

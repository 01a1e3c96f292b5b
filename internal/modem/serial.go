package modem

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"
)

// signalQueries are Quectel's, SIMCom's and 3GPP's, the most telling first.
var signalQueries = []string{`AT+QENG="servingcell"`, "AT+CPSI?", standardQuery}

const (
	standardQuery = "AT+CESQ"
	// requery is how often a query that gave nothing is tried again. A modem that
	// is still starting refuses commands that it knows.
	requery = 30 * time.Second
	// maxReply is the most bytes that are read in search of a reply's end.
	maxReply = 16 << 10
)

// serialModem speaks AT. It sends queries alone: it does not even switch the echo off.
type serialModem struct {
	device string
	baud   uint32

	// port is nil until it is opened, and after it has failed.
	port   *os.File
	parser Parser
	// first is the query to start from, and triedAll when that last was 0.
	first    int
	triedAll time.Time
}

func (m *serialModem) Read(ctx context.Context) (Reading, error) {
	r, err := m.read(ctx)
	if err != nil {
		m.first = 0
		return Reading{}, fmt.Errorf("%s: %w", m.device, err)
	}
	return r, nil
}

func (m *serialModem) Close() {
	if m.port != nil {
		discardPending(m.port)
		m.port.Close()
		m.port = nil
	}
}

func (m *serialModem) read(ctx context.Context) (r Reading, err error) {
	if m.port == nil {
		if m.port, err = openPort(m.device, m.baud); err != nil {
			return r, err
		}
		m.parser = Parser{}
		if m.parser.Model, err = m.ask(ctx, "AT+CGMM"); err != nil {
			return r, err
		}
	}
	if time.Since(m.triedAll) > requery {
		m.first, m.triedAll = 0, time.Now()
	}
	for ; m.first < len(signalQueries); m.first++ {
		reply, err := m.ask(ctx, signalQueries[m.first])
		if err != nil {
			return r, err
		}
		r, ok := m.parser.Parse(reply)
		// +CESQ gives the strength of any cell, registered or not.
		if signalQueries[m.first] == standardQuery {
			if out, err := m.unregistered(ctx); err != nil {
				return r, err
			} else if out {
				r, ok = noService(), true
			}
		}
		if ok && r.NoService {
			return r, m.checkReady(ctx)
		} else if ok {
			return r, nil
		}
	}
	return r, errors.New("the modem gives no signal in reply to AT+QENG, AT+CPSI or AT+CESQ")
}

// unregistered reports whether the modem says that it is registered for data nowhere.
func (m *serialModem) unregistered(ctx context.Context) (out bool, err error) {
	const home, roaming = "1", "5"
	for _, name := range []string{"+CEREG", "+C5GREG", "+CGREG"} {
		reply, err := m.ask(ctx, "AT"+name+"?")
		if err != nil {
			return false, err
		}
		// A reply's second field is one digit. An unsolicited report has an area code there, or nothing.
		for _, f := range valuesOf(reply, name) {
			if state := f.text(1); state == home || state == roaming {
				return false, nil
			} else if len(state) == 1 {
				out = true
			}
		}
	}
	return out, nil
}

// checkReady fails if a lack of service is the modem's own doing, and says nothing of the place.
func (m *serialModem) checkReady(ctx context.Context) error {
	reply, err := m.ask(ctx, "AT+CFUN?")
	if err != nil {
		return err
	}
	if slices.ContainsFunc(valuesOf(reply, "+CFUN"), func(f fields) bool { return f.text(0) != "1" }) {
		return errors.New("the modem's radio is switched off")
	}
	if reply, err = m.ask(ctx, "AT+CPIN?"); err != nil {
		return err
	}
	locked := slices.ContainsFunc(valuesOf(reply, "+CPIN"), func(f fields) bool { return f.text(0) != "READY" })
	// The errors from 10 to 18 of 3GPP TS 27.007 are the SIM's.
	faulty := slices.ContainsFunc(valuesOf(reply, "+CME ERROR"), func(f fields) bool {
		return f.number(0) >= 10 && f.number(0) <= 18 || strings.Contains(f.text(0), "SIM")
	})
	if locked || faulty {
		return errors.New("the modem's SIM is missing or locked")
	}
	return nil
}

// valuesOf returns the fields of a reply's lines that start with a name.
func valuesOf(reply, name string) (lines []fields) {
	for line := range strings.SplitSeq(reply, "\n") {
		if rest, ok := strings.CutPrefix(line, name+":"); ok {
			lines = append(lines, split(rest))
		}
	}
	return lines
}

// ask returns the lines that follow a command, up to its result, be that OK or
// ERROR. A port that fails or stays silent is closed.
func (m *serialModem) ask(ctx context.Context, command string) (string, error) {
	reply, err := exchange(ctx, m.port, command)
	if err != nil {
		m.Close()
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return "", fmt.Errorf("%w: is this its AT port?", errNoAnswer)
	case err != nil:
		return "", fmt.Errorf("the modem was unplugged, or this is not its AT port: %w", err)
	}
	return reply, nil
}

func exchange(ctx context.Context, port *os.File, command string) (string, error) {
	discardPending(port) // a late reply is about another place
	if err := port.SetDeadline(time.Time{}); err != nil {
		return "", err
	}
	defer context.AfterFunc(ctx, func() { _ = port.SetDeadline(time.Now()) })() // it fails only once the port is closed
	if _, err := port.WriteString(command + "\r"); err != nil {
		return "", err
	}
	var reply []string
	for in := bufio.NewReader(io.LimitReader(port, maxReply)); ; {
		line, err := in.ReadString('\r')
		if err != nil {
			return "", err
		}
		line = strings.TrimSpace(line)
		if reply = append(reply, line); line == "OK" || line == "ERROR" || strings.HasPrefix(line, "+CME ERROR") {
			return strings.Join(reply, "\n"), nil
		}
	}
}

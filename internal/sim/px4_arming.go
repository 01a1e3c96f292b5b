package sim

import (
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	cmdArmAuthorizationRequest mission.Command = 3001
	// An unanswered request is repeated this often, this far apart.
	authRepeats, authRepeatInterval = 3, 500 * time.Millisecond
)

// armAuthorization is PX4's request for leave to arm.
type armAuthorization struct {
	// deadline is zero unless a request is open, which was first sent at askedAt.
	askedAt, deadline time.Time
	// sent counts its copies. The next is due at repeatAt, unless that is zero.
	sent     uint8
	repeatAt time.Time
	// waiting are told the outcome.
	waiting []func(granted bool)
	// grantedUntil is until when PX4 arms without asking.
	grantedUntil time.Time
}

// authorize calls done, at once or later, with whether the vehicle may arm.
func (a *Autopilot) authorize(done func(granted bool)) {
	px4, ok := a.fw.(*px4)
	if !ok || a.flight.armed || a.param("COM_ARM_AUTH_REQ") == 0 || a.now.Before(px4.auth.grantedUntil) {
		done(true)
		return
	}
	auth := &px4.auth
	if auth.deadline.IsZero() {
		timeout := time.Duration(a.param("COM_ARM_AUTH_TO") * float64(time.Second))
		*auth = armAuthorization{askedAt: a.now, deadline: a.now.Add(timeout), repeatAt: a.now}
	}
	if twoStep := a.param("COM_ARM_AUTH_MET") == 1; twoStep {
		done(false)
		return
	}
	auth.waiting = append(auth.waiting, done)
}

// tickAuthorization sends the request when it is due, and returns when it is next needed.
func (a *px4) tickAuthorization() time.Time {
	auth := &a.auth
	switch {
	case auth.deadline.IsZero():
	case !auth.deadline.After(a.now):
		a.endAuthorization(false, "Arm auth: No response")
	case !auth.repeatAt.IsZero() && !auth.repeatAt.After(a.now):
		a.broadcast(&mavlink.CommandLong{Command: cmdArmAuthorizationRequest, TargetSystem: uint8(a.param("COM_ARM_AUTH_ID")), Confirmation: auth.sent})
		if auth.sent, auth.repeatAt = auth.sent+1, a.now.Add(authRepeatInterval); auth.sent > authRepeats {
			auth.repeatAt = time.Time{}
		}
	}
	return earlier(auth.deadline, auth.repeatAt)
}

// authorizationAnswered takes an answer from anyone, if it names the vehicle's
// system. PX4 misses one that comes in the same instant as the request.
func (a *px4) authorizationAnswered(m *mavlink.CommandAck) {
	auth := &a.auth
	if m.Command != cmdArmAuthorizationRequest || m.TargetSystem != a.cfg.System || auth.deadline.IsZero() {
		return
	}
	auth.repeatAt = time.Time{}
	const reasonNone = 1
	switch {
	case !a.now.After(auth.askedAt), m.Result == mavlink.CommandInProgress:
	case m.Result == mavlink.CommandAccepted:
		auth.grantedUntil = a.now.Add(time.Duration(m.ResultParam2) * time.Second)
		a.endAuthorization(true, "")
	case m.Result == mavlink.CommandTemporarilyRejected:
		a.endAuthorization(false, "Arm auth: Temporarily rejected")
	case m.Progress == reasonNone:
		a.endAuthorization(false, "")
	default:
		a.endAuthorization(false, "Arm auth: Denied")
	}
}

func (a *px4) endAuthorization(granted bool, text string) {
	if text != "" {
		a.broadcast(&mavlink.StatusText{Severity: mavlink.SeverityCritical, Text: text})
	}
	waiting := a.auth.waiting
	a.auth = armAuthorization{grantedUntil: a.auth.grantedUntil}
	for _, done := range waiting {
		done(granted)
	}
}

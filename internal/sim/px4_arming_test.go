package sim

import (
	"testing"
	"time"

	"github.com/cellpath/cellpath/mavlink"
)

func TestPX4ArmsOnlyWithAuthorisation(t *testing.T) {
	type ack = mavlink.CommandAck
	for name, c := range map[string]struct {
		answer   *ack
		delay    time.Duration
		armed    bool
		requests int
	}{
		"accepted":         {&ack{TargetSystem: 1}, time.Millisecond, true, 1},
		"denied":           {&ack{TargetSystem: 1, Result: mavlink.CommandDenied}, time.Millisecond, false, 1},
		"instant":          {&ack{TargetSystem: 1}, 0, false, 1},
		"to no one":        {&ack{}, time.Millisecond, false, 2},
		"too late":         {&ack{TargetSystem: 1}, 2 * time.Second, false, 2},
		"only in progress": {&ack{TargetSystem: 1, Result: mavlink.CommandInProgress}, time.Millisecond, false, 1},
	} {
		run(t, Config{}, func(t *testing.T, a *Autopilot, companion *client) {
			a.SetParam("COM_ARM_AUTH_REQ", 1)
			armed := make(chan bool, 1)
			go func() { armed <- a.RequestArm() }()
			heard := companion.after(c.delay)
			c.answer.Command = cmdArmAuthorizationRequest
			companion.send(c.answer)
			requests := all[*mavlink.CommandLong](append(heard, companion.after(3*time.Second)...))
			expect(t, name+": requests", len(requests), c.requests)
			expect(t, name+": addressee", requests[0].TargetSystem, 10)
			expect(t, name, <-armed && a.Armed(), c.armed)
		})
	}
}

func TestAForcedArmWaitsForAuthorisationToo(t *testing.T) {
	run(t, Config{}, func(t *testing.T, a *Autopilot, c *client) {
		a.SetParam("COM_ARM_AUTH_REQ", 1)
		arm := &mavlink.CommandLong{TargetSystem: 1, Command: mavlink.CmdArmDisarm, Param1: 1, Param2: forceArming}
		expect(t, "ACKs at once", len(all[*mavlink.CommandAck](c.ask(arm))), 0)
		later := c.after(time.Second)
		expect(t, "result", last[*mavlink.CommandAck](t, later).Result, mavlink.CommandTemporarilyRejected)
		expect(t, "text", last[*mavlink.StatusText](t, later).Text, "Arm auth: No response")
	})
}

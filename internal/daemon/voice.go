package daemon

import (
	"context"
	"log/slog"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/mavlink"
)

const (
	noticePrefix = "cellpath: "
	// noticeRoom is what one STATUSTEXT holds after the prefix. Longer texts
	// would go in chunks, which not every ground station joins again.
	noticeRoom = 50 - len(noticePrefix)
)

// notice is one STATUSTEXT.
type notice struct {
	severity mavlink.Severity
	text     string
}

// notices wraps each text into as many messages as it needs, between clauses if
// it can, and otherwise between words.
func notices(severity mavlink.Severity, texts ...string) []notice {
	var out []notice
	for _, text := range texts {
		for text != "" {
			cut := len(text)
			if cut > noticeRoom {
				head := text[:noticeRoom+1]
				if cut = strings.LastIndex(head, "; ") + 1; cut <= 0 {
					cut = strings.LastIndex(head, " ")
				}
				if cut <= 0 {
					cut = noticeRoom
				}
			}
			out = append(out, notice{severity, noticePrefix + strings.ToValidUTF8(text[:cut], "")})
			text = strings.TrimSpace(text[cut:])
		}
	}
	return out
}

// topic names a standing warning.
type topic int

const (
	topicState topic = iota
	topicDoubt
	topicSettings
	topicFailsafe
	topics
)

// remark is a standing warning, in full and for a ground station.
type remark struct{ line, brief string }

// warn raises a standing warning or, with the zero remark, withdraws it.
func (d *Daemon) warn(t topic, r remark) {
	d.mu.Lock()
	same := d.warnings[t] == r
	d.mu.Unlock()
	if same {
		return
	}
	d.update(func(*Status) { d.warnings[t] = r })
	if r.line != "" {
		d.log.Warn(r.line)
		d.say(notices(mavlink.SeverityWarning, r.brief))
	}
}

// say tells the ground stations. Nothing acknowledges a STATUSTEXT, which is
// why what matters is said again later.
func (d *Daemon) say(list []notice) {
	d.mu.Lock()
	vehicle := d.vehicle
	d.mu.Unlock()
	if vehicle == nil {
		return
	}
	for _, n := range list {
		if err := vehicle.Say(context.Background(), n.severity, n.text); err != nil {
			d.log.Debug("message to the pilot not sent", "text", n.text, "error", err)
			return
		}
	}
}

// repeat says the verdict and the warnings again, down to the given severity.
func (d *Daemon) repeat(least mavlink.Severity) {
	d.mu.Lock()
	list := slices.Clone(d.status.Verdict.brief)
	for _, w := range d.warnings {
		list = append(list, notices(mavlink.SeverityWarning, w.brief)...)
	}
	d.mu.Unlock()
	d.say(slices.DeleteFunc(list, func(n notice) bool { return n.severity > least }))
}

// conclude makes v the verdict, and announces it if it is news. A rerouted
// mission that merely measures differently from a new home is not.
func (d *Daemon) conclude(v Verdict) {
	old := d.Status().Verdict
	if old.Kind == v.Kind && old.Line == v.Line {
		return
	}
	d.update(func(s *Status) { s.Verdict = v })
	level := slog.LevelInfo
	switch v.Kind {
	case NotCovered, NoRoute, Unchecked:
		level = slog.LevelWarn
	case UploadFailed, Unsafe:
		level = slog.LevelError
	}
	d.log.Log(context.Background(), level, v.Line, "verdict", v.Kind)
	if !slices.Equal(old.brief, v.brief) && (old.Kind != Rerouted || v.Kind != Rerouted) {
		d.say(v.brief)
	}
}

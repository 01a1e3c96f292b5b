package daemon

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/mavlink"
)

// sendFunc sends one STATUSTEXT to the ground stations.
type sendFunc func(context.Context, mavlink.Severity, string) error

// announcer owns the verdict and the findings. It puts them into the Status,
// and tells the log and the ground stations what is new in them. It is safe for
// concurrent use.
type announcer struct {
	log    *slog.Logger
	status *statusBoard

	mu sync.Mutex
	// send is nil until an autopilot has been heard.
	send sendFunc
	// verdict is as it was concluded, before it is qualified by the findings.
	verdict  Verdict
	standing finding.List
	// logged has the texts that the log got, and sent the briefs that went to
	// the ground stations.
	logged, sent history
	// allClearDue is set from a warning not to fly a broken mission until missionWhole.
	allClearDue bool
}

func newAnnouncer(log *slog.Logger, status *statusBoard) *announcer {
	a := &announcer{log: log, status: status, verdict: waitingForLink(), logged: history{}, sent: history{}}
	status.update(func(s *Status) { s.Verdict = a.verdict })
	return a
}

// attach connects the ground stations, and sends them the warnings so far.
func (a *announcer) attach(send sendFunc) {
	a.mu.Lock()
	a.send = send
	a.mu.Unlock()
	a.repeat(mavlink.SeverityWarning)
}

// conclude makes v the verdict.
func (a *announcer) conclude(v Verdict) {
	a.change(func() { a.verdict, a.allClearDue = v, a.allClearDue || v.brief == briefBroken })
}

// expectAllClear notes a warning not to fly that was not the announcer's own.
func (a *announcer) expectAllClear() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.allClearDue = true
}

// missionWhole takes back a warning not to fly a broken mission, if one stands.
func (a *announcer) missionWhole() {
	a.mu.Lock()
	due := a.allClearDue
	a.allClearDue = false
	a.mu.Unlock()
	if due {
		a.conclude(waiting("The whole mission is back"))
		a.tell(mavlink.SeverityNotice, "the whole mission is back")
	}
}

// raise adds a standing finding, in place of any with the same code.
func (a *announcer) raise(f finding.Finding) {
	a.change(func() {
		if i := slices.IndexFunc(a.standing, hasCode(f.Code)); i >= 0 {
			a.standing[i] = f
		} else {
			a.standing = append(a.standing, f)
		}
	})
}

// withdraw removes a standing finding. If it is raised again, it is news. The
// ground stations hear nothing, since the verdict may be about to change too.
func (a *announcer) withdraw(code finding.Code) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if i := slices.IndexFunc(a.standing, hasCode(code)); i >= 0 {
		a.standing = slices.Delete(a.standing, i, i+1)
		a.logged.forget(code)
		a.sent.forget(code)
		a.publish()
	}
}

func hasCode(code finding.Code) func(finding.Finding) bool {
	return func(f finding.Finding) bool { return f.Code == code }
}

// newMission has every finding announced again with the next verdict.
func (a *announcer) newMission() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.logged.expire()
	a.sent.expire()
}

// change runs edit under the lock, publishes the result, and announces the news.
func (a *announcer) change(edit func()) {
	a.mu.Lock()
	edit()
	news := a.publish()
	a.mu.Unlock()
	a.say(news)
}

// publish updates the Status and the log, and returns the news for the ground stations.
func (a *announcer) publish() []statusText {
	findings := slices.Concat(a.verdict.findings, a.standing).Sorted()
	old, v := a.status.get(), a.verdict.qualified(findings)
	changed := old.Verdict.Kind != v.Kind || old.Verdict.Line != v.Line
	if changed || !slices.EqualFunc(old.Findings, findings, sameFinding) {
		var warnings []string
		for _, f := range findings {
			if f.Code == codeLinkLossTimeout || slices.ContainsFunc(a.standing, hasCode(f.Code)) {
				warnings = append(warnings, f.Text)
			}
		}
		a.status.update(func(s *Status) { s.Verdict, s.Findings, s.Warnings = v, findings, warnings })
	}

	if changed {
		a.log.Log(context.Background(), v.Kind.logLevel(), v.Line, "verdict", v.Kind)
	}
	settled := v.Kind != Waiting
	for _, f := range a.logged.news(findings, func(f finding.Finding) string { return f.Text }, settled) {
		if f.Text != a.verdict.Line {
			a.log.Log(context.Background(), logLevel(f), f.Text, "finding", f.Code, "severity", f.Severity)
		}
	}

	var news []statusText
	// A rerouted mission that merely measures differently from a new home is no news.
	remeasured := old.Verdict.Kind == Rerouted && v.Kind == Rerouted && old.Verdict.Unchecked == v.Unchecked
	if !remeasured && !slices.Equal(old.Verdict.statusTexts(), v.statusTexts()) {
		news = v.statusTexts()
	}
	unsent := a.sent.news(findings, func(f finding.Finding) string { return f.Brief }, settled)
	return append(news, findingTexts(v, unsent)...)
}

func sameFinding(a, b finding.Finding) bool {
	return a.Code == b.Code && a.Severity == b.Severity && a.Text == b.Text
}

func logLevel(f finding.Finding) slog.Level {
	if f.Severity == finding.Assumed && !f.Warning {
		return slog.LevelInfo
	}
	return slog.LevelWarn
}

// findingTexts returns the messages for the faults and unchecked findings, but
// for those that the verdict's own messages state.
func findingTexts(v Verdict, findings finding.List) []statusText {
	stated := func(f finding.Finding) bool { return strings.Contains(v.brief+"\n"+v.detail, f.Brief) }
	return statusTexts(mavlink.SeverityWarning, summarize(slices.DeleteFunc(findings.Of(finding.Fault, finding.Unchecked), stated))...)
}

// repeat sends the verdict and the findings again, down to the given severity.
// Nothing acknowledges a STATUSTEXT, so what matters is said more than once.
func (a *announcer) repeat(least mavlink.Severity) {
	s := a.status.get()
	texts := append(s.Verdict.statusTexts(), findingTexts(s.Verdict, s.Findings)...)
	a.say(slices.DeleteFunc(texts, func(t statusText) bool { return t.severity > least }))
}

// tell sends news of an event to the ground stations, once.
func (a *announcer) tell(severity mavlink.Severity, texts ...string) {
	a.say(statusTexts(severity, texts...))
}

func (a *announcer) say(texts []statusText) {
	a.mu.Lock()
	send := a.send
	a.mu.Unlock()
	if send == nil {
		return
	}
	for _, t := range texts {
		if err := send(context.Background(), t.severity, t.text); err != nil {
			a.log.Debug("message to the pilot not sent", "text", t.text, "error", err)
			return
		}
	}
}

// history holds the findings that have been announced. One that maps to true
// has expired: it is due again with the next settled verdict.
type history map[wording]bool

type wording struct {
	code finding.Code
	text string
}

// news returns the findings that have not been announced in the given wording,
// and records them. settled says that findings is complete, so that any other
// has gone. It is false while a verdict is awaited.
func (h history) news(findings finding.List, text func(finding.Finding) string, settled bool) finding.List {
	news := slices.DeleteFunc(slices.Clone(findings), func(f finding.Finding) bool {
		expired, known := h[wording{f.Code, text(f)}]
		return known && (!expired || !settled)
	})
	record := news
	if settled {
		clear(h)
		record = findings
	}
	for _, f := range record {
		h[wording{f.Code, text(f)}] = false
	}
	return news
}

func (h history) expire() {
	for w := range h {
		h[w] = true
	}
}

func (h history) forget(code finding.Code) {
	maps.DeleteFunc(h, func(w wording, _ bool) bool { return w.code == code })
}

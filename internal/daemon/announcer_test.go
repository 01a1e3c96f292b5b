package daemon

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/mavlink"
)

var (
	someFault     = finding.NewFault("gap", "leg 1 not covered", "leg 1 is outside coverage")
	someUnchecked = finding.NewUnchecked("point", "a point NOT checked", "a no-fly point has no radius")
	someAssumed   = finding.NewAssumed("home", "home is at item 1")
)

// listener is an announcer with a log and a ground station of its own.
type listener struct {
	*testing.T
	announcer *announcer
	status    *statusBoard
	log       bytes.Buffer
	heard     []string
}

func newListener(t *testing.T) *listener {
	l := &listener{T: t, status: newStatusBoard(Status{})}
	l.announcer = newAnnouncer(slog.New(slog.NewTextHandler(&l.log, nil)), l.status)
	l.announcer.attach(func(_ context.Context, _ mavlink.Severity, text string) error {
		l.heard = append(l.heard, strings.TrimPrefix(text, statusTextPrefix))
		return nil
	})
	return l
}

// hears demands exactly these messages since the last call.
func (l *listener) hears(want ...string) {
	if l.Helper(); !slices.Equal(l.heard, want) {
		l.Errorf("heard %q, want %q", l.heard, want)
	}
	l.heard = nil
}

func TestFindingsAreAnnouncedOnceAndWorstFirst(t *testing.T) {
	l := newListener(t)
	v := notCovered(writeBlock{line: "it is armed", brief: "armed"}, finding.List{someAssumed, someUnchecked, someFault})
	all := []string{"mission NOT covered (armed);", "1 NOT checked", someFault.Brief, someUnchecked.Brief}
	l.announcer.conclude(v)
	l.hears(all...)
	l.announcer.conclude(v)
	l.hears()
	l.announcer.conclude(readingMission())
	l.announcer.conclude(v)
	l.hears(all[:2]...)
	for _, f := range []finding.Finding{someFault, someUnchecked, someAssumed} {
		if n := strings.Count(l.log.String(), f.Text); n != 1 {
			t.Errorf("%q was logged %d times", f.Text, n)
		}
	}
	if got := l.status.get().Findings; len(got) != 4 || got[0].Code != codeLeftAlone || got[3] != someAssumed {
		t.Errorf("the status has %v", got)
	}

	l.announcer.repeat(mavlink.SeverityWarning)
	l.hears(all...)
	l.announcer.conclude(readingMission())
	l.announcer.newMission()
	l.announcer.conclude(v)
	l.hears(all...)
}

func TestAFindingThatWentAndCameBackIsNews(t *testing.T) {
	l := newListener(t)
	for range 2 {
		l.announcer.conclude(covered().with(finding.List{someUnchecked}))
		l.hears("mission is covered as is; 1 NOT checked", someUnchecked.Brief)
		l.announcer.conclude(covered().with(finding.List{someAssumed}))
		l.hears("mission is covered as is")
	}
}

func TestARiskIsNotCalledUnchecked(t *testing.T) {
	l, risk := newListener(t), finding.NewRisk("off", "failsafe is OFF", "the failsafe is switched off")
	l.announcer.conclude(covered().with(finding.List{risk}))
	l.hears("mission is covered as is; 1 RISK", risk.Brief)
	l.announcer.conclude(covered().with(finding.List{risk, someUnchecked}))
	if v := l.status.get().Verdict; v.Unchecked != 2 || v.Line != "The mission is covered as it is. 1 RISK. 1 thing was NOT checked" {
		t.Errorf("%+v", v)
	}
}

func TestAStandingFindingQualifiesEveryVerdictUntilItIsWithdrawn(t *testing.T) {
	l := newListener(t)
	stale := settingsStale(errors.New("no such file"))
	l.announcer.raise(stale)
	l.announcer.conclude(readingMission())
	l.announcer.newMission()
	l.announcer.raise(stale)
	l.hears(stale.Brief)
	l.announcer.conclude(covered())
	l.hears("mission is covered as is; 1 NOT checked", stale.Brief)
	if s := l.status.get(); s.Verdict.Unchecked != 1 || !strings.HasSuffix(s.Verdict.Line, "1 thing was NOT checked") || !slices.Equal(s.Warnings, []string{stale.Text}) {
		t.Errorf("%+v", s)
	}
	l.announcer.withdraw(stale.Code)
	l.hears()
	if s := l.status.get(); s.Verdict.Line != covered().Line || len(s.Warnings)+len(s.Findings) > 0 {
		t.Errorf("%+v", s)
	}
}

func TestAVerdictThatIsAFaultIsListedAndSaidOnce(t *testing.T) {
	cause := errors.New("a cause")
	for code, v := range map[finding.Code]Verdict{codeUnreadable: unchecked(cause), codeUploadFailed: uploadFailed(cause), codeUnsafe: interrupted()} {
		l := newListener(t)
		l.announcer.conclude(v)
		if got := l.status.get().Findings; len(got) != 1 || got[0].Code != code || got[0].Severity != finding.Fault ||
			len(l.heard) != len(v.statusTexts()) || strings.Count(l.log.String(), v.Line) != 1 {
			t.Errorf("%s: findings %v, heard %q, log %s", code, got, l.heard, &l.log)
		}
	}
}

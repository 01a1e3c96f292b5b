package daemon

import (
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/verify"
	"github.com/cellpath/cellpath/mavlink"
)

func TestTheWordsNameWhatIsInTheWay(t *testing.T) {
	for want, codes := range map[string][]finding.Code{
		"NO covered route":          {verify.CodeFence, verify.CodeUncovered},
		"NO route within fences":    {verify.CodeFence},
		"NO route at a safe height": {verify.CodeUncovered, verify.CodeIntoGround},
	} {
		var plan planning.Result
		for _, code := range codes {
			plan.Findings = append(plan.Findings, finding.NewFault(code, "", ""))
		}
		if got := noRoute(&plan).brief; !strings.HasPrefix(got, want) {
			t.Errorf("%v: %q", codes, got)
		}
	}
}

func TestARerouteRoundAFenceSaysSo(t *testing.T) {
	on(t, func(r *rig) {
		r.configure(fullField)
		must(r, r.autopilot.SetFence(keepOut(700, 0, 50)))
		r.rerouted()
		r.wasTold(mavlink.SeverityNotice, "rerouted for a fence")
	}, px4)
}

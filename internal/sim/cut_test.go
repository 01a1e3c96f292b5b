package sim

import (
	"testing"

	"github.com/cellpath/cellpath/mavlink"
)

func TestCutLosesEverythingUntilMended(t *testing.T) {
	var cut *Cut
	bothWays(t, func(l mavlink.Link) mavlink.Link { cut = CutAfter(l, 3); return cut }, func(t *testing.T, from, to *client) {
		from.sendNumbers(5)
		expect(t, "before the cut", len(to.drain()), 3)
		<-cut.Done()
		cut.Mend()
		from.sendNumbers(5)
		expect(t, "after mending", len(to.drain()), 5)
		expect(t, "count", cut.Count(), 8)
	})
}

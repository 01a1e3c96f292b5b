package daemon

import (
	"context"
	"sync/atomic"

	"github.com/cellpath/cellpath/mavlink"
)

// tripwire is a link that notices a pilot's upload to PX4 without ids, which
// serves the old mission until that upload's last item. Its only sign of the
// change is one MISSION_COUNT that nobody asked for. Among the replies of a
// download that one can be told apart only by counting.
type tripwire struct {
	mavlink.Link
	// asked is set while a count is due in reply.
	asked atomic.Bool
	// tripped is set by any other count, until a reading begins after it.
	tripped atomic.Bool
}

func (t *tripwire) Send(ctx context.Context, p mavlink.Packet) error {
	if m, ok := p.Message.(*mavlink.MissionRequestList); ok && m.MissionType == mavlink.MissionTypeMission {
		t.asked.Store(true)
	}
	return t.Link.Send(ctx, p)
}

func (t *tripwire) Receive(ctx context.Context) (mavlink.Packet, error) {
	p, err := t.Link.Receive(ctx)
	switch m := p.Message.(type) {
	case *mavlink.MissionCount:
		if m.MissionType == mavlink.MissionTypeMission && !t.asked.Swap(false) {
			t.tripped.Store(true)
		}
	case *mavlink.MissionItemInt:
		if m.MissionType == mavlink.MissionTypeMission && m.Seq == 0 {
			t.tripped.Store(false)
		}
	}
	return p, err
}

package daemon

import (
	"testing"

	"github.com/cellpath/cellpath/mavlink"
)

func TestOnlyAnUnrequestedCountIsAChange(t *testing.T) {
	near, far := mavlink.Pipe()
	w := &countWatch{link: near}
	defer w.Close()
	must(t, w.Send(t.Context(), mavlink.Packet{Message: &mavlink.MissionRequestList{}}))
	for i, step := range []struct {
		message mavlink.Message
		changed bool
	}{
		{&mavlink.MissionCount{}, false},
		{&mavlink.MissionCount{MissionType: mavlink.MissionTypeFence}, false},
		{&mavlink.MissionCount{}, true},
		{&mavlink.MissionItemInt{Seq: 1}, true},
		{&mavlink.MissionItemInt{}, false},
	} {
		must(t, far.Send(t.Context(), mavlink.Packet{Message: step.message}))
		if _, err := w.Receive(t.Context()); err != nil || w.changed() != step.changed {
			t.Errorf("step %d: changed is %v (%v)", i, w.changed(), err)
		}
	}
}

package mavlink

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cellpath/cellpath/mission"
)

// Stored is a list as a vehicle held it at one moment.
type Stored struct {
	// Items has no home slot, and its jumps count from 1 on either firmware.
	Items []mission.Item
	// ID is 0 for an empty list, and on firmware without ids.
	ID   uint32
	List MissionType
}

// Stage is a part of a transfer.
type Stage string

// The stages, in the order in which an upload goes through them.
const (
	StageDownload Stage = "downloading"
	StageUpload   Stage = "uploading"
	StageVerify   Stage = "verifying"
	StageRestore  Stage = "restoring"
)

// Progress says how many items a stage has moved. A stage may start over.
type Progress struct {
	Stage       Stage
	Done, Total int
}

// Download reads the mission. The result never mixes two missions: it is checked
// by id or checksum, or else read until two passes agree. It waits up to ten seconds
// for another station's upload to end. progress may be nil.
func (v *Vehicle) Download(ctx context.Context, progress func(Progress)) (Stored, error) {
	return v.download(ctx, MissionTypeMission, progress)
}

// DownloadFence is Download for the fence; see mission.FenceFromItems. Firmware
// without fences gives an empty list.
func (v *Vehicle) DownloadFence(ctx context.Context) (Stored, error) {
	return v.download(ctx, MissionTypeFence, nil)
}

// DownloadRally is DownloadFence for the rally points.
func (v *Vehicle) DownloadRally(ctx context.Context) (Stored, error) {
	return v.download(ctx, MissionTypeRally, nil)
}

func (v *Vehicle) download(ctx context.Context, list MissionType, progress func(Progress)) (Stored, error) {
	t, err := v.beginTransfer(ctx, list, progress)
	if err != nil {
		return Stored{}, err
	}
	defer t.finish()
	return t.read(ctx, StageDownload, nil)
}

// errInterrupted ends a pass over a list, or an upload, that may be tried again.
var errInterrupted = errors.New("the autopilot broke off the transfer")

const (
	// busyLimit outlasts an abandoned upload, which ArduPilot ends after 8 s.
	busyLimit = 10 * time.Second
	busyRetry = 250 * time.Millisecond
	maxPasses = 10
)

// read returns the list. Without an id or a checksum it takes a second pass to
// confirm the first, unless expected accepts that.
func (t *transfer) read(ctx context.Context, stage Stage, expected func(Stored) bool) (Stored, error) {
	var last *Stored
	var lastResidual uint32
	busyUntil := time.Now().Add(busyLimit)
	for passes, silences := 1, 0; ; passes++ {
		s, err := t.pass(ctx, stage)
		checksum := checksumUnavailable
		if err == nil && len(s.Items) > 0 {
			checksum, err = t.compareChecksum(ctx, s.Items)
		}
		switch {
		case err == nil:
			repeated := last != nil && last.equal(s)
			if repeated && checksum == checksumDiffers && t.checksums.lastResidual == lastResidual {
				t.checksums.learn(s.Items)
			}
			if s.ID != 0 || len(s.Items) == 0 || repeated || checksum == checksumMatches ||
				checksum == checksumUnavailable && expected != nil && expected(s) {
				if s.List == MissionTypeMission {
					t.lastRead = s.clone()
				}
				return s, nil
			}
			last, lastResidual, err, busyUntil = &s, t.checksums.lastResidual, ErrChanged, time.Now().Add(busyLimit)
		case errors.Is(err, ErrBusy) && time.Now().Before(busyUntil):
			passes--
			last = nil
			if err := t.sleep(ctx, busyRetry); err != nil {
				return Stored{}, err
			}
		case errors.Is(err, ErrNoAnswer) && t.State().Connected && (silences < 2 || len(s.Items) > 0):
			// A run of losses, or a late message of ours has ended PX4's transfer. An
			// autopilot that gave some items first is answering, and gets all maxPasses.
			silences, t.extraGap = silences+1, t.extraGap+maxRetry
		case errors.Is(err, errInterrupted), errors.Is(err, ErrChanged):
			t.log.Debug("download starts over", "why", err)
			busyUntil = time.Now().Add(busyLimit)
		default:
			return Stored{}, err
		}
		if passes == maxPasses {
			return Stored{}, err
		}
	}
}

func (s Stored) clone() Stored {
	s.Items = slices.Clone(s.Items)
	return s
}

func (s Stored) equal(other Stored) bool {
	return slices.EqualFunc(s.Items, other.Items, mission.Item.Equal)
}

// pass reads the list once, and then checks that its count and id still hold. With
// an error it returns the items that it had read.
func (t *transfer) pass(ctx context.Context, stage Stage) (Stored, error) {
	defer t.acknowledge(MissionAccepted)
	before, err := t.openDownload(ctx)
	if err != nil {
		return Stored{}, err
	}
	s, first := Stored{ID: before.OpaqueID, List: t.list}, t.homeSlots(t.list)
	for seq := first; seq < int(before.Count); seq++ {
		it, err := t.item(ctx, seq, s.ID)
		if err != nil {
			return s, err
		}
		s.Items = append(s.Items, it)
		t.progress(Progress{stage, len(s.Items), int(before.Count) - first})
	}
	if len(s.Items) == 0 {
		return s, nil
	}
	after, err := t.count(ctx)
	if err == nil && (after.Count != before.Count || after.OpaqueID != before.OpaqueID) {
		err = ErrChanged
	}
	return s, err
}

func (t *transfer) openDownload(ctx context.Context) (MissionCount, error) {
	if err := t.discardLate(ctx); err != nil {
		return MissionCount{}, err
	}
	return t.count(ctx)
}

// count asks for the list's size and id, which opens a download.
func (t *transfer) count(ctx context.Context) (MissionCount, error) {
	if t.othersTransferring() {
		return MissionCount{}, ErrBusy
	}
	t.drain()
	t.opened = true
	var count MissionCount
	var refusal error
	request := &MissionRequestList{TargetSystem: t.peer.system, TargetComponent: t.peer.component, MissionType: t.list}
	err := t.exchangeForList(ctx, request, func(message Message) bool {
		switch m := message.(type) {
		case *MissionCount:
			count, t.countedAt = *m, time.Now()
			return true
		case *MissionAck:
			if m.Type == MissionDenied {
				refusal = ErrBusy
			}
			return refusal != nil || m.Type == MissionUnsupported && t.list != MissionTypeMission
		}
		return false
	})
	if errors.Is(err, ErrNoAnswer) && t.othersTransferring() {
		return count, ErrBusy // a busy PX4 does not answer
	}
	return count, cmp.Or(err, refusal)
}

// item reads one item of the list with the given id.
func (t *transfer) item(ctx context.Context, seq int, id uint32) (mission.Item, error) {
	if t.itemDelay > 0 {
		if err := t.sleep(ctx, t.itemDelay); err != nil {
			return mission.Item{}, err
		}
	}
	var it mission.Item
	var refusal error
	request := &MissionRequestInt{TargetSystem: t.peer.system, TargetComponent: t.peer.component, MissionType: t.list, Seq: uint16(seq)}
	err := t.exchangeForList(ctx, request, func(message Message) bool {
		switch m := message.(type) {
		case *MissionItemInt:
			if it = t.decodeItem(m); m.Seq == 0 {
				t.countedAt = time.Now() // PX4 has repeated its count until now
			}
			return int(m.Seq) == seq
		case *MissionCount:
			if seq > 0 && t.announcesChange(m) {
				refusal = ErrChanged
			}
		case *MissionCurrent:
			// The id at the end of the pass would miss a change and a change back.
			if t.list == MissionTypeMission && id != 0 && m.MissionID != id && m.MissionID != 0 {
				refusal = ErrChanged
			}
		case *MissionAck:
			refusal = t.interruption(m.Type, seq)
		}
		return refusal != nil
	})
	return it, cmp.Or(err, refusal)
}

// interruption interprets an acknowledgement in the middle of a download.
func (t *transfer) interruption(result MissionResult, seq int) error {
	switch {
	case result == MissionAccepted: // a late copy, from an upload
		return nil
	case result == MissionDenied:
		return ErrBusy
	case t.Firmware == mission.PX4 && seq > 0:
		t.itemDelay = min(2*t.itemDelay+t.latency(), time.Second)
	}
	return fmt.Errorf("%w at slot %d (%v)", errInterrupted, seq, result)
}

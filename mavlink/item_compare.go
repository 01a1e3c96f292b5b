package mavlink

import (
	"slices"

	"github.com/cellpath/cellpath/internal/mavcmd"
	"github.com/cellpath/cellpath/mission"
)

// SameItems reports whether stored is what the vehicle would hold after being
// sent the other list. It allows only for what that firmware is known to change
// in each field of each command, so it is not symmetric: compare two downloads
// with mission.Item.Equal.
func SameItems(p Profile, sent, stored []mission.Item) bool {
	return slices.EqualFunc(sent, stored, p.sameItem)
}

// HalfWritten reports whether stored could be what is left when an upload of
// after over before is cut short: the first items of after and then the rest
// of before, usually truncated to the length of after. PX4 never leaves that.
func HalfWritten(p Profile, before, after, stored []mission.Item) bool {
	if p.Firmware == mission.PX4 {
		return false
	}
	kept, written := min(len(before), len(after)), 0
	for written < min(len(after), len(stored)) && p.sameItem(after[written], stored[written]) {
		written++
	}
	if len(stored) == len(before) && written > 0 { // the count that truncates can get lost
		kept = len(before)
	}
	if written >= kept {
		return len(stored) == written
	}
	return slices.EqualFunc(before[written:kept], stored[written:], p.sameItem)
}

func (p Profile) sameItem(sent, stored mission.Item) bool {
	px4 := p.Firmware == mission.PX4
	if px4 && sent.Command == mavcmd.ConditionDelay && stored.Command == mission.CmdDelay {
		sent.Command = mission.CmdDelay
	}
	if sent.Command != stored.Command || px4 && sent.AutoContinue != stored.AutoContinue {
		return false
	}
	rules := p.storageOfItem(sent)
	from, to := fieldsOf(sent), fieldsOf(stored)
	if !px4 {
		from, to = withoutNaN(from), withoutNaN(to)
		if sent.Frame == mission.FrameMission {
			sent.Frame = mission.FrameSeaLevel
		}
	}
	if rules.position && sent.Frame.Plain() != stored.Frame.Plain() {
		return false
	}
	for i := range from {
		rounded := px4 && !rules.position && asFloat32.explains(from[i], to[i])
		if !rounded && !rules.fields[i].explains(from[i], to[i]) {
			return false
		}
	}
	return true
}

package sim

import (
	"slices"
	"time"

	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

const (
	px4Retry   = 260 * time.Millisecond
	px4Timeout = 5 * time.Second
)

type px4Phase uint8

const (
	px4Idle px4Phase = iota
	px4Receiving
	px4Sending
)

// px4Link is the transfer state of one link. Going idle clears nothing else,
// and PX4's false ACCEPTED comes from what is left.
type px4Link struct {
	ap          *px4
	phase       px4Phase
	partner     station
	list        mavlink.MissionType
	next, count int
	heard, sent time.Time

	items   []mission.Item // of the upload so far
	id      uint32         // their checksum
	current int            // the one flagged active, or -1

	// stale is the state for the next MISSION_CURRENT, if not Unknown.
	stale mavlink.MissionState
}

func (a *px4) linkOf(p *port) *px4Link {
	for _, l := range a.links {
		if l.partner.port == p {
			return l
		}
	}
	l := &px4Link{ap: a, partner: station{port: p}}
	a.links = append(a.links, l)
	return l
}

func (a *px4) transfer(from station, m mavlink.Message) {
	l := a.linkOf(from.port)
	switch m := m.(type) {
	case *mavlink.MissionCount:
		l.receiveCount(from, m)
	case *mavlink.MissionItemInt:
		if from == l.partner {
			l.receiveItem(m)
		}
	case *mavlink.MissionRequestList:
		l.beginDownload(from, m.MissionType)
	case *mavlink.MissionRequestInt:
		l.serveItem(from, m.MissionType, int(m.Seq), false)
	case *mavlink.MissionRequest:
		l.serveItem(from, m.MissionType, int(m.Seq), true)
	case *mavlink.MissionAck:
		closes := l.phase == px4Sending && m.MissionType == l.list
		cancels := l.phase == px4Receiving && m.Type == mavlink.MissionCancelled
		if from == l.partner && (closes || cancels) {
			l.phase = px4Idle
		}
	case *mavlink.MissionClearAll:
		if l.phase == px4Idle {
			l.clear(from, m.MissionType)
		}
	case *mavlink.MissionSetCurrent:
		if l.phase == px4Idle && int(m.Seq) < len(a.lists[mavlink.MissionTypeMission]) {
			a.flight.goTo(int(m.Seq))
			a.flight.started = false
			a.sendStatus(from.port, idMissionCurrent)
		}
	case *mavlink.CommandAck:
		a.authorizationAnswered(m)
	case *mavlink.RequestEvent:
		for _, e := range a.events.between(m.FirstSequence, m.LastSequence) {
			a.send(from.port, e)
		}
	}
}

func (l *px4Link) refuse(to station, result mavlink.MissionResult) { l.ap.ack(to, l.list, result, 0) }

func (l *px4Link) accept() {
	l.ap.ack(l.partner, l.list, mavlink.MissionAccepted, l.ap.wireID(l.id))
}

func (l *px4Link) clear(from station, list mavlink.MissionType) {
	for each := range mavlink.MissionTypeRally + 1 {
		if list == each || list == mavlink.MissionTypeAll {
			l.ap.commit(l, each, nil, 0, 0)
		}
	}
	l.list = list
	l.ap.ack(from, list, mavlink.MissionAccepted, 0)
}

func (l *px4Link) receiveCount(from station, m *mavlink.MissionCount) {
	if l.phase == px4Receiving {
		l.heard = l.ap.now
		if from == l.partner && l.next == 0 {
			l.request()
			return
		}
	}
	if l.phase != px4Idle || slices.ContainsFunc(l.ap.links, func(o *px4Link) bool { return o.phase == px4Receiving }) {
		l.refuse(from, mavlink.MissionError)
		return
	}
	l.partner, l.list, l.id = from, m.MissionType, 0
	switch {
	case int(m.Count) > l.ap.capacity(l.list):
		l.refuse(from, mavlink.MissionNoSpace)
	case m.Count == 0:
		l.clear(from, l.list)
	default:
		l.phase, l.next, l.count, l.heard = px4Receiving, 0, int(m.Count), l.ap.now
		l.items, l.current = nil, -1
		l.request()
	}
}

func (l *px4Link) request() {
	l.sent = l.ap.now
	l.ap.send(l.partner.port, &mavlink.MissionRequestInt{
		TargetSystem: l.partner.system, TargetComponent: l.partner.component, MissionType: l.list, Seq: uint16(l.next),
	})
}

func (l *px4Link) receiveItem(m *mavlink.MissionItemInt) {
	switch {
	case m.MissionType == l.list && l.phase == px4Receiving:
		if l.heard = l.ap.now; int(m.Seq) == l.next {
			l.take(m)
		}
	case m.MissionType == l.list && l.phase == px4Idle && int(m.Seq)+1 == l.next:
		// Meant to repeat a lost final ACK, this also fires after a timeout.
		l.accept()
	default:
		l.refuse(l.partner, mavlink.MissionError)
	}
}

func (l *px4Link) take(m *mavlink.MissionItemInt) {
	sent := itemOf(m)
	stored, result := l.ap.accept(l.list, sent)
	if result != mavlink.MissionAccepted {
		l.phase = px4Idle
		l.refuse(l.partner, result)
		l.ap.emit(eventInvalidItem, levelProtocolError)
		return
	}
	if m.Current != 0 {
		l.current = l.next
	}
	l.items, l.id, l.next = append(l.items, stored), px4Checksum(l.id, sent), l.next+1
	if l.next < l.count {
		l.request()
		return
	}
	l.phase = px4Idle
	l.ap.commit(l, l.list, l.items, l.id, l.current)
	if l.list == mavlink.MissionTypeMission {
		l.ap.uploads++
	}
	l.accept()
}

func (l *px4Link) beginDownload(from station, list mavlink.MissionType) {
	if l.phase == px4Sending && (l.next == len(l.ap.lists[l.list]) || from == l.partner && list == l.list) {
		l.phase = px4Idle
	}
	if l.phase != px4Idle || list > mavlink.MissionTypeRally {
		return
	}
	l.phase, l.partner, l.list = px4Sending, from, list
	l.next, l.count, l.heard = 0, len(l.ap.lists[list]), l.ap.now
	l.announce()
}

func (l *px4Link) announce() {
	l.sent = l.ap.now
	l.ap.sendCount(l.partner, l.list, l.ap.wireID(l.ap.ids[l.list]))
}

// serveItem reads what is stored now, which need not be what was announced.
func (l *px4Link) serveItem(from station, list mavlink.MissionType, seq int, legacy bool) {
	if l.phase != px4Sending || from != l.partner || list != l.list {
		return
	}
	l.heard = l.ap.now
	if seq == l.next && seq < l.count {
		l.next++
	}
	stored := l.ap.lists[list]
	if seq != l.next-1 || seq >= len(stored) {
		l.phase = px4Idle
		l.refuse(from, mavlink.MissionError)
		return
	}
	m := itemMessage(from.address, list, seq, stored[seq])
	m.Current = flag(seq == l.ap.flight.current)
	l.ap.sendItem(from.port, m, legacy)
}

// tick repeats an unanswered request or count, and gives up without an ACK.
func (l *px4Link) tick() time.Time {
	if l.phase == px4Idle {
		return time.Time{}
	}
	deadline := l.heard.Add(px4Timeout)
	if !deadline.After(l.ap.now) {
		l.phase = px4Idle
		if l.ap.cfg.Version >= PX4v118 {
			l.ap.emit(eventSyncTimeout, levelProtocolError)
		} else {
			l.ap.emit(eventOperationTimeout, levelProtocolError)
		}
		return time.Time{}
	}
	switch due := l.ap.now.Sub(l.sent) >= px4Retry; {
	case l.phase == px4Sending && l.next > 0:
		return deadline
	case due && l.phase == px4Sending:
		l.announce()
	case due:
		l.request()
	}
	return earlier(deadline, l.sent.Add(px4Retry))
}

package daemon

import (
	"errors"
	"log/slog"

	"github.com/cellpath/cellpath/mission"
)

// journalFile is the journal in force, together with the store that keeps it.
type journalFile struct {
	store store
	log   *slog.Logger

	journal journal
	// unusable says why the state file must be left alone, if it must.
	unusable error
}

// openJournal loads the journal. Without a usable one it starts from an empty one.
func openJournal(s store, log *slog.Logger, a *announcer) *journalFile {
	f := &journalFile{store: s, log: log}
	var err error
	switch f.journal, err = s.load(); {
	case errors.Is(err, errDamaged):
		log.Error("Starting afresh, without the state file", "error", err)
		f.journal.Doubt = doubtStateLost
	case err != nil:
		f.unusable = err
		a.raise(stateUnusable(err))
	}
	return f
}

// get returns a snapshot.
func (f *journalFile) get() journal { return f.journal }

// err says why nothing can be saved, or is nil.
func (f *journalFile) err() error { return f.unusable }

// set makes j the journal, saved or not. It is for changes that a restart would
// make again from what is on the disk and on the vehicle.
func (f *journalFile) set(j journal) {
	f.journal = j
	if f.unusable != nil {
		return
	}
	if err := f.store.save(j); err != nil {
		f.log.Warn("The state was not saved", "error", err)
	}
}

// save makes j the journal only if it reaches the disk.
func (f *journalFile) save(j journal) error {
	if err := f.store.save(j); err != nil {
		return err
	}
	f.journal = j
	return nil
}

// archive adds a mission that has items to the newest limit of its kind.
func (f *journalFile) archive(kind string, m *mission.Mission, limit int) error {
	if len(m.Items) == 0 {
		return nil
	}
	return f.store.keep(kind, m, limit)
}

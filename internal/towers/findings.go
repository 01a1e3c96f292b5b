package towers

import (
	"fmt"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/table"
)

// Findings returns the skipped rows and the warnings, each starting with the
// name that the user gave the file. A doubt that can only lose coverage is
// assumed. One that could make coverage up is unchecked.
func (s Summary) Findings(path string) finding.List {
	var list finding.List
	for _, skip := range s.Skips {
		list = append(list, finding.NewAssumed("tower-rows-skipped", "skipped "+skip.String()))
	}
	list = append(list, s.Doubts...)
	for i, f := range list {
		f.Text = path + ": " + f.Text
		list[i] = f.AsWarning()
	}
	return list
}

// remark is a warning about something that adds no coverage.
func remark(format string, args ...any) finding.Finding {
	return finding.NewAssumed("tower-file", fmt.Sprintf(format, args...))
}

// guessed is a warning that a column, or its unit, may have been misread.
func guessed(r table.Role, format string, args ...any) finding.Finding {
	return finding.NewUnchecked("tower-column-guessed", fmt.Sprintf("tower %s may be misread", r), fmt.Sprintf(format, args...))
}

// unconfirmed is a warning that some sites may not serve the drone.
func unconfirmed(brief, format string, args ...any) finding.Finding {
	return finding.NewUnchecked("tower-unconfirmed", brief, fmt.Sprintf(format, args...))
}

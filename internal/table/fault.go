package table

import (
	"errors"
	"regexp"

	"github.com/cellpath/cellpath/internal/quantity"
)

// Fault is why a record is unusable.
type Fault struct {
	Cause string // from a small set, by which skipped rows are counted
	Value []byte // the text at fault, valid until the next record is read
	Fatal bool   // the whole file is in doubt
}

// The causes that say something about the whole file when they are common.
const (
	CauseSwapped    = "out of range, as if latitude and longitude were swapped"
	CauseNoPosition = "no position"
	CauseUnreadable = "the position is not readable"
	CauseRegrouped  = "a spreadsheet has taken the decimal point for a thousands separator: import the original again, with these columns as text"
)

// Unreadable returns why a field is no coordinate.
func Unreadable(field []byte) *Fault {
	if quantity.IsMissing(string(field)) {
		return &Fault{Cause: CauseNoPosition}
	}
	if regrouped.Match(field) {
		return &Fault{Cause: CauseRegrouped, Value: field}
	}
	return &Fault{Cause: CauseUnreadable, Value: field}
}

// regrouped matches what becomes of 47.397712 in a spreadsheet with decimal commas.
var regrouped = regexp.MustCompile(`^-?\d{1,3}(\.\d{3}){2,}$`)

// AngleFault returns the fault for an error of quantity.Angle.Signed, or nil.
func AngleFault(err error, field []byte) *Fault {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, quantity.ErrOtherAxis):
		return &Fault{Cause: CauseSwapped, Value: field}
	}
	return &Fault{Cause: err.Error(), Value: field}
}

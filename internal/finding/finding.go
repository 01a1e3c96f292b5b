// Package finding holds what cellpath has to say about a flight or its inputs:
// what is wrong, what was not checked, and what was assumed.
package finding

import (
	"cmp"
	"slices"
)

// Severity says how far a finding limits a verdict.
type Severity string

// The severities, worst first. The pilot is told of the first two.
const (
	// Fault: the flight breaks a rule, and is not called good.
	Fault Severity = "fault"
	// Unchecked: the verdict does not vouch for this.
	Unchecked Severity = "unchecked"
	// Assumed: the verdict holds if this does.
	Assumed Severity = "assumed"
)

func (s Severity) rank() int { return slices.Index([]Severity{Fault, Unchecked, Assumed}, s) }

// Code names a kind of finding, in lower case with hyphens. Scripts rely on
// codes, and docs/findings.md lists them.
type Code string

// Finding is one statement. Its texts may quote users' files.
type Finding struct {
	Code     Code     `json:"code"`
	Severity Severity `json:"severity"`
	Text     string   `json:"text"`
	// Leg is the index of the leg that it is about, or nil.
	Leg *int `json:"leg,omitempty"`
	// Risk marks an unchecked finding that reports a danger which was found, not a
	// check which was left out.
	Risk bool `json:"risk,omitempty"`
	// Brief is Text for a ground station, best within 40 characters. Faults and
	// unchecked findings have one.
	Brief string `json:"-"`
	// Warning lists a finding that is no fault under "warnings", not "notes".
	Warning bool `json:"-"`
}

// NewFault returns a finding that makes a flight fail.
func NewFault(code Code, brief, text string) Finding {
	return Finding{Code: code, Severity: Fault, Text: text, Brief: brief}
}

// NewUnchecked returns a finding that the pilot hears, and that fails nothing.
func NewUnchecked(code Code, brief, text string) Finding {
	return Finding{Code: code, Severity: Unchecked, Text: text, Brief: brief}
}

// NewRisk returns a warning of a danger that was found, and that fails nothing.
func NewRisk(code Code, brief, text string) Finding {
	return Finding{Code: code, Severity: Unchecked, Text: text, Brief: brief, Risk: true, Warning: true}
}

// NewAssumed returns a finding that is shown, but not sent to a ground station.
func NewAssumed(code Code, text string) Finding {
	return Finding{Code: code, Severity: Assumed, Text: text}
}

// AsWarning returns f listed under "warnings", for the user to act on.
func (f Finding) AsWarning() Finding {
	f.Warning = true
	return f
}

// OnLeg returns f tied to a leg.
func (f Finding) OnLeg(leg int) Finding {
	f.Leg = &leg
	return f
}

// List is any number of findings.
type List []Finding

// Sorted returns the findings worst first, and each text once. Findings of one
// severity keep their order.
func (l List) Sorted() List {
	sorted := append(List{}, l...)
	slices.SortStableFunc(sorted, func(a, b Finding) int { return cmp.Compare(a.Severity.rank(), b.Severity.rank()) })
	seen := map[string]bool{}
	return slices.DeleteFunc(sorted, func(f Finding) bool {
		repeated := seen[f.Text]
		seen[f.Text] = true
		return repeated
	})
}

// Of returns the findings that have one of the given severities.
func (l List) Of(severities ...Severity) List {
	return slices.DeleteFunc(slices.Clone(l), func(f Finding) bool { return !slices.Contains(severities, f.Severity) })
}

// Doubts parts the unchecked findings into the risks and what was really not checked.
func (l List) Doubts() (risks, unchecked List) {
	for _, f := range l.Of(Unchecked) {
		if f.Risk {
			risks = append(risks, f)
		} else {
			unchecked = append(unchecked, f)
		}
	}
	return risks, unchecked
}

// Has reports whether some finding has the given severity.
func (l List) Has(s Severity) bool {
	return slices.ContainsFunc(l, func(f Finding) bool { return f.Severity == s })
}

// Faults returns the texts of the faults.
func (l List) Faults() []string {
	return l.texts(func(f Finding) bool { return f.Severity == Fault })
}

// Warnings returns the texts of the findings that are marked as warnings.
func (l List) Warnings() []string {
	return l.texts(func(f Finding) bool { return f.Severity != Fault && f.Warning })
}

// Notes returns the texts of the findings that are neither faults nor warnings.
func (l List) Notes() []string {
	return l.texts(func(f Finding) bool { return f.Severity != Fault && !f.Warning })
}

func (l List) texts(keep func(Finding) bool) (texts []string) {
	for _, f := range l {
		if keep(f) {
			texts = append(texts, f.Text)
		}
	}
	return texts
}

package towers

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// filter is one of the two selections of Options. With no terms it wants
// every row.
type filter struct {
	what  string // "operator" or "radio"
	terms []*term
}

type term struct {
	text    string
	matches func(*network) bool
	matched bool
}

// wants also notes which terms have matched.
func (f filter) wants(n *network) bool {
	wanted := len(f.terms) == 0
	for _, t := range f.terms {
		if t.matches(n) {
			t.matched, wanted = true, true
		}
	}
	return wanted
}

// unmatched returns the terms that matched no row, quoted.
func (f filter) unmatched() []string {
	var texts []string
	for _, t := range f.terms {
		if !t.matched {
			texts = append(texts, textfile.Quote(t.text))
		}
	}
	return texts
}

// check returns an error if the filter matched nothing, and a warning if some
// of it did not. The file has these operators or radios.
func (f filter) check(has []Count, names []string) (warning string, err error) {
	unmatched := f.unmatched()
	switch {
	case len(unmatched) == 0:
		return "", nil
	case len(has) == 0:
		return "", fmt.Errorf("cannot filter by %[1]s: the file names no %[1]s; its columns are %[2]s (see --columns %[1]s=NAME)",
			f.what, quoteAll(names))
	case len(unmatched) == len(f.terms):
		return "", fmt.Errorf("no row has the %s %s; the file has %s", f.what, strings.Join(unmatched, " or "), listCounts(has))
	}
	return fmt.Sprintf("no row has the %s %s", f.what, strings.Join(unmatched, " or ")), nil
}

func operatorFilter(list string) (filter, error) {
	f := filter{what: "operator"}
	for _, text := range splitOperators(list) {
		f.terms = append(f.terms, &term{text: text, matches: operatorMatcher(text)})
	}
	if len(f.terms) == 0 && strings.TrimSpace(list) != "" {
		return f, fmt.Errorf("--operator %s names no operator", textfile.Quote(list))
	}
	return f, nil
}

// operatorMatcher takes an MCC-MNC, a name, or an MCC for a whole country.
func operatorMatcher(text string) func(*network) bool {
	code, isCode := parsePLMN(text)
	mcc, _ := strconv.Atoi(text) // stays 0 for a name
	want := words.Squash(text)
	return func(n *network) bool {
		if isCode && n.code == code && code != (plmn{}) || len(text) == 3 && mcc > 0 && n.code.mcc == mcc {
			return true
		}
		return slices.ContainsFunc(slices.Concat(n.names, carrierNames(n.code), n.operators()), func(name string) bool {
			return nameMatches(name, want) ||
				slices.ContainsFunc(strings.Split(name, "/"), func(part string) bool { return len(part) > 1 && nameMatches(part, want) })
		})
	}
}

func radioFilter(lists []string) filter {
	f := filter{what: "radio"}
	for text := range strings.SplitSeq(strings.Join(lists, ","), ",") {
		if text = strings.TrimSpace(text); text != "" {
			f.terms = append(f.terms, &term{text: text, matches: radioMatcher(text)})
		}
	}
	return f
}

// radioMatcher takes radios in any spelling. With a band, as in "LTE 800", it
// wants rows that name that band in the same way.
func radioMatcher(text string) func(*network) bool {
	radios, band := parseRadios(text)
	return func(n *network) bool {
		return (band == 0 || band == n.band) && slices.ContainsFunc(n.radios, func(r string) bool {
			return slices.Contains(radios, r) || words.Squash(r) == words.Squash(text)
		})
	}
}

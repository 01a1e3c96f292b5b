// Package paging notices that a JSON file is only a part of a server's answer,
// as those of ArcGIS, WFS, OGC API Features, Overpass and open-data portals
// often are.
package paging

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// Answer is the pages in one file. Its zero value has none.
type Answer struct {
	pages, records int
	// total is the most records that any page says there are.
	total int
	// before and after are the signs that the first page is not the answer's
	// first, and that the last one is not its last.
	before, after string
}

// Add takes in a page: the members of an object that holds a list of records,
// and the length of that list, which need not be among the members.
func (a *Answer) Add(members map[string]json.RawMessage, records int) {
	a.pages, a.records, a.after = a.pages+1, a.records+records, ""
	a.read(members)
	for _, key := range []string{"properties", "meta", "metadata", "pagination", "links", "_links"} {
		var inner map[string]json.RawMessage
		if json.Unmarshal(members[key], &inner) == nil {
			a.read(inner)
		}
	}
}

func (a *Answer) read(members map[string]json.RawMessage) {
	for _, key := range slices.Sorted(maps.Keys(members)) {
		name := words.Squash(key)
		switch value := members[key]; {
		case words.In(name, " numbermatched totalfeatures totalcount totalresults totalrecords total nhits count odatacount "):
			total, _ := strconv.Atoi(text(value)) // 0 for "unknown"
			a.total = max(a.total, total)
		case words.In(name, " exceededtransferlimit hasmore truncated ") && strings.EqualFold(text(value), "true"):
			a.after = "it says " + textfile.Printable(key)
		case name == "remark" && strings.Contains(text(value), "runtime error"):
			a.after = "it says " + textfile.Quote(text(value))
		case name == "links":
			var links []struct{ Rel string }
			_ = json.Unmarshal(value, &links) // Add reads those that are an object
			for _, link := range links {
				a.link(link.Rel)
			}
		case bytes.HasPrefix(value, []byte(`"`)) && text(value) != "":
			a.link(name)
		}
	}
}

func (a *Answer) link(relation string) {
	switch {
	case words.In(relation, " next nextlink odatanextlink nextpagetoken "):
		a.after = "it links to a next page"
	case words.In(relation, " prev previous ") && a.pages == 1:
		a.before = "it links to a previous page"
	}
}

func text(value json.RawMessage) string { return string(bytes.Trim(value, `"`)) }

// Missing says what shows that records are missing, and what to do about it.
// It is empty if nothing does. Pages that follow each other in the file count
// together.
func (a *Answer) Missing() string {
	sign := cmp.Or(a.after, a.before)
	switch {
	case a.records < a.total:
		sign = fmt.Sprintf("it holds %d of %d records", a.records, a.total)
	case sign == "" || a.total > 0 && strings.HasPrefix(sign, "it links"): // some servers link on from their last page
		return ""
	}
	return "the file is only part of a server's answer (" + sign + "): download the whole, or join all its pages in one file"
}

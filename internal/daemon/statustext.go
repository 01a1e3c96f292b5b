package daemon

import (
	"fmt"
	"strings"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/mavlink"
)

const (
	statusTextPrefix = "cellpath: "
	// statusTextRoom is what one STATUSTEXT holds after the prefix. Longer texts
	// would go in chunks, which not every ground station joins again.
	statusTextRoom = 50 - len(statusTextPrefix)
)

// statusText is one STATUSTEXT message.
type statusText struct {
	severity mavlink.Severity
	text     string
}

// statusTexts wraps each text into as many messages as it needs, between clauses
// if it can, and otherwise between words.
func statusTexts(severity mavlink.Severity, texts ...string) []statusText {
	var out []statusText
	for _, text := range texts {
		for text != "" {
			cut := len(text)
			if cut > statusTextRoom {
				head := text[:statusTextRoom+1]
				if cut = strings.LastIndex(head, "; ") + 1; cut <= 0 {
					cut = strings.LastIndex(head, " ")
				}
				if cut <= 0 {
					cut = statusTextRoom
				}
			}
			out = append(out, statusText{severity, statusTextPrefix + strings.ToValidUTF8(text[:cut], "")})
			text = strings.TrimSpace(text[cut:])
		}
	}
	return out
}

// summarize returns the briefs of findings, by code, in the order in which the
// codes first appear. Many of one code are the first and a count of the rest.
func summarize(findings finding.List) []string {
	var codes []finding.Code
	briefs := map[finding.Code][]string{}
	for _, f := range findings {
		if briefs[f.Code] == nil {
			codes = append(codes, f.Code)
		}
		briefs[f.Code] = append(briefs[f.Code], f.Brief)
	}
	var out []string
	for _, code := range codes {
		if group := briefs[code]; len(group) == 1 || len(group) == 2 && group[0] != group[1] {
			out = append(out, group...)
		} else {
			out = append(out, fmt.Sprintf("%s; %d more like it", group[0], len(group)-1))
		}
	}
	return out
}

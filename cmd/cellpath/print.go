package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/cellpath/cellpath/internal/planning"
	"github.com/cellpath/cellpath/internal/textfile"
)

func printJSON[T any](a *app, result T) error {
	data, err := json.MarshalIndent(result, "", "  ")
	if err != nil {
		return err
	}
	a.printed = true
	_, err = fmt.Fprintf(a.stdout, "%s\n", data)
	return err
}

// summary is a short text result: one labelled line for each fact.
type summary struct{ strings.Builder }

func (s *summary) line(label, text string) {
	fmt.Fprintf(s, "%-10s %s\n", label, textfile.Printable(text))
}

func (a *app) print(s *summary) error {
	_, err := io.WriteString(a.stdout, s.String())
	return err
}

// coverage adds what counted as covered. The radius is always shown, so that
// an absurd one is seen.
func (s *summary) coverage(r *planning.Result) {
	c, towers := r.Coverage, r.Service().Towers()
	radius := "radius " + length(c.MostRadius)
	if length(c.LeastRadius) != length(c.MostRadius) {
		radius = fmt.Sprintf("radii %s to %s", length(c.LeastRadius), length(c.MostRadius))
	}
	if c.Unit != "m" {
		radius += fmt.Sprintf(" at a target of %s", signalText(c.Target, c.Unit))
	}
	s.line("Coverage", fmt.Sprintf("%s, %s, margin %g m", count(towers.Sites, "site"), radius, c.Margin))
}

// reasons adds each part of a result's reason on a line of its own.
func (s *summary) reasons(label, reason string) {
	faults, advice, _ := strings.Cut(reason, ". It would work")
	for fault := range strings.SplitSeq(faults, "; ") {
		s.line(label, fault)
		label = ""
	}
	if advice != "" {
		s.line("Advice", "it would work"+advice)
	}
}

// length writes metres with a separator for the thousands.
func length(metres float64) string {
	if metres > 0 && metres < 10 && metres != math.Trunc(metres) {
		return fmt.Sprintf("%.2f m", metres)
	}
	return thousands(int(math.Round(metres))) + " m"
}

func thousands(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return thousands(n) + " " + noun
}

func flightTime(seconds float64) string {
	return (time.Duration(math.Round(seconds)) * time.Second).String()
}

func signalText(value float64, unit string) string {
	switch {
	case math.IsNaN(value) || math.IsInf(value, 1):
		return "-"
	case math.IsInf(value, -1):
		return "none"
	case unit == "m":
		return length(value)
	}
	return fmt.Sprintf("%.2f %s", value, unit)
}

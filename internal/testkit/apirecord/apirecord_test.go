package apirecord

import (
	"strings"
	"testing"
)

const (
	library = `package lib
import "m/internal/geo"
const Half, Whole = 0.5, 2.0
type Position = geo.Position
type Options struct { Speed float64; count int; base }
type base struct{ ID int }
type Link interface { Close() error }
type Message interface { id() int }
type Ping struct{}
func (*Ping) id() int
func Plan(from Position, via ...Position) (Options, error)
func First[T any, M ~map[string]T](m M) <-chan T {}
`
	geo = `package geo
type Position struct{ Lat, Lon float64 }
func (p Position) Valid() bool
`
)

// record returns the library's record after an edit of the sources.
func record(t *testing.T, edit *strings.Replacer) Records {
	t.Helper()
	pkg, err := newLoader(Records{"m/lib": edit.Replace(library), "m/internal/geo": edit.Replace(geo)}, nil).Import("m/lib")
	if err != nil {
		t.Fatal(err)
	}
	text, err := Write(pkg)
	if err != nil {
		t.Fatal(err)
	}
	return Records{"m/lib": text}
}

func TestIncompatibleFindsBreaksAndAllowsAdditions(t *testing.T) {
	old := record(t, strings.NewReplacer())
	for _, c := range []struct{ from, to, want string }{
		{"func Plan", "func Route", "Plan: removed"},
		{"via ...Position", "via []Position", "Plan: changed"},
		{"<-chan T", "chan<- T", "First: changed"},
		{"0.5", "0.25", "Half: value changed"},
		{"2.0", "2", "Whole: changed"},
		{"count int", "counts []int", "Options: old is comparable, new is not"},
		{"ID int", "id int", "Options.ID: removed"},
		{"Close() error", "Close() error; Flush()", "Link.Flush: added"},
		{"func (*Ping) id() int", "", "Ping: no longer implements"},
		{"Lat, Lon float64", "Lat float64", "Position.Lon: removed"},
		{"(p Position) Valid", "(p *Position) Valid", "Position.Valid: removed"},

		{"Speed float64", "Speed, Height float64", ""},
		{"count int", "total int64", ""},
		{"id() int", "number() uint32", ""},
		{"from Position", "start Position", ""},
		{"type Ping", "func New() *Ping; type Ping", ""},
	} {
		changes, err := Incompatible(old, record(t, strings.NewReplacer(c.from, c.to)), nil)
		got := strings.Join(changes, "\n")
		if err != nil || !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%q to %q: got %q, %v; want %q", c.from, c.to, got, err, c.want)
		}
	}
	if changes, err := Incompatible(old, Records{}, nil); err != nil || len(changes) != 1 {
		t.Errorf("a removed package: %q, %v", changes, err)
	}
}

package mission

import "testing"

func TestASpliceMustKeepEveryInvariant(t *testing.T) {
	a, b := Position{Lat: 1}, Position{Lat: 2}
	record := func(item int, spots []Position, leg bool) *constraints {
		c := newConstraints()
		for _, at := range spots {
			c.fixItem(&state{item: item, at: at})
		}
		if leg {
			c.fixLeg(a, b)
		}
		return c
	}
	original, oneInserted := record(1, []Position{a}, true), []int{0, 1, 1}
	for name, c := range map[string]struct {
		revised *constraints
		want    bool
	}{
		"renumbered":              {record(2, []Position{a}, true), true},
		"an action moved":         {record(2, []Position{b}, true), false},
		"an action in two places": {record(2, []Position{a, b}, true), false},
		"a fixed leg bent":        {record(2, []Position{a}, false), false},
	} {
		if got := c.revised.preserve(original, oneInserted); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

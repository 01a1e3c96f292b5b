package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellpath/cellpath/planner"
)

// growthKinds are ways for disks to grow with minus an SNR target in dB. The
// argument is a number in [0, 1) that is fixed for each tower.
var growthKinds = []struct {
	name   string
	radius func(u, level float64) float64
}{
	{"equal", func(_, level float64) float64 { return paperRadius(77.5, level) }},
	{"heights", func(u, level float64) float64 { return paperRadius(2500*u, level) }},
	{"powers", func(u, level float64) float64 { return paperRadius(77.5, level+20*u) }},
	{"capped", func(u, level float64) float64 { return min(paperRadius(300*u, level), 800+3000*u) }},
	{"some fixed", func(u, level float64) float64 {
		if u < 0.5 {
			return 4000*u - 200
		}
		return paperRadius(77.5, level)
	}},
	{"rounding noise", func(u, level float64) float64 {
		return paperRadius(300*u, level) * (1 + 1e-15*float64(math.Float64bits(level)*2654435761%7))
	}},
	{"steps", func(u, level float64) float64 { return 300 * math.Floor(paperRadius(900*u, level)/300) }},
}

func paperRadius(height, level float64) float64 {
	if square := math.Pow(10, (80+level)/10) - height*height; square >= 0 {
		return math.Sqrt(square)
	}
	return -1
}

// growingField scatters towers over a square of side 2000·√n, a part of them in
// tight clusters or on top of each other, and returns two far apart ends.
func growingField(seed uint64, n int, clustered float64, radius func(u, level float64) float64) (g planner.Growth, from, to planner.Point) {
	rng := rand.New(rand.NewPCG(seed, 1))
	side, traits := 2000*math.Sqrt(float64(n)), make([]float64, n)
	for i := range n {
		c := planner.Point{X: side * rng.Float64(), Y: side * rng.Float64()}
		if i > 0 && rng.Float64() < clustered {
			c = g.Centers[rng.IntN(min(i, 20))].Lerp(c, 0.02*float64(rng.IntN(8))*rng.Float64())
		}
		g.Centers, traits[i] = append(g.Centers, c), rng.Float64()
	}
	g.Radius = func(i int, level float64) float64 { return radius(traits[i], level) }
	from, to = planner.Point{X: 0.1 * side, Y: 0.1 * side}, planner.Point{X: 0.9 * side, Y: 0.9 * side}
	if seed%2 == 1 {
		from, to = g.Centers[0], g.Centers[rng.IntN(min(n, 20))]
	}
	return g, from, to
}

func disksAt(g planner.Growth, level float64) []planner.Disk {
	disks := make([]planner.Disk, len(g.Centers))
	for i, c := range g.Centers {
		disks[i] = planner.Disk{Center: c, Radius: g.Radius(i, level)}
	}
	return disks
}

func disksTouch(a, b planner.Disk) bool {
	return a.Radius >= 0 && b.Radius >= 0 && a.Center.Dist(b.Center) <= a.Radius+b.Radius+planner.Tolerance
}

// joinedTo lists the disks joined to p, by testing all pairs.
func joinedTo(disks []planner.Disk, p planner.Point) []int {
	var joined []int
	seen := make([]bool, len(disks))
	for k, last := 0, (planner.Disk{Center: p}); ; k++ {
		for i, d := range disks {
			if !seen[i] && disksTouch(last, d) {
				seen[i], joined = true, append(joined, i)
			}
		}
		if k == len(joined) {
			return joined
		}
		last = disks[joined[k]]
	}
}

func endsJoined(disks []planner.Disk, from, to planner.Point) bool {
	return slices.ContainsFunc(joinedTo(disks, from), func(i int) bool { return disks[i].Contains(to) })
}

func TestLeastLevelsAreTheThresholdsOfBruteForce(t *testing.T) {
	for _, kind := range growthKinds {
		for seed := range 120 * *rounds {
			g, from, to := growingField(seed, 1+int(seed*seed%97), float64(seed%3)*0.4, kind.radius)
			b, err := planner.LeastLevel(t.Context(), g, from, to)
			straight, straightErr := planner.LeastStraightLevel(t.Context(), g, from, to)
			if err := errors.Join(err, straightErr); err != nil {
				t.Fatal(err)
			}
			name := fmt.Sprintf("%s, seed %d", kind.name, seed)
			checkThreshold(t, name, b.Level, func(level float64) bool { return endsJoined(disksAt(g, level), from, to) })
			checkThreshold(t, name+", straight", straight, func(level float64) bool {
				return len(planner.Uncovered(disksAt(g, level), []planner.Point{from, to})) == 0
			})
			if !math.IsInf(b.Level, -1) {
				checkGap(t, name, g, b, from, to)
			}
		}
	}
}

func justBelow(level float64) float64 { return min(level-1e-6, 200) }

func checkThreshold(t *testing.T, name string, level float64, holds func(level float64) bool) {
	t.Helper()
	if !math.IsInf(level, 1) && !holds(level) {
		t.Errorf("%s: no route at level %v", name, level)
	}
	if !math.IsInf(level, -1) && holds(justBelow(level)) {
		t.Errorf("%s: a route below level %v", name, level)
	}
}

// checkGap checks that A and B touch from Level on, and that Side is a proof.
func checkGap(t *testing.T, name string, g planner.Growth, b planner.Bottleneck, from, to planner.Point) {
	t.Helper()
	checkThreshold(t, name+", gap", b.Level, func(level float64) bool {
		disks := append([]planner.Disk{{Center: from}}, disksAt(g, level)...)
		a := disks[b.A+1]
		disks[0].Center = to
		return disksTouch(a, disks[b.B+1])
	})
	disks := disksAt(g, justBelow(b.Level))
	holdsAll := func(end planner.Point) bool {
		return !slices.ContainsFunc(joinedTo(disks, end), func(i int) bool { return !slices.Contains(b.Side, i) })
	}
	if !holdsAll(from) && !holdsAll(to) {
		t.Errorf("%s: side %v holds the disks of neither end", name, b.Side)
	}
	for _, i := range b.Side {
		for j, d := range disks {
			if disksTouch(disks[i], d) && !slices.Contains(b.Side, j) {
				t.Errorf("%s: disk %d of the side touches disk %d", name, i, j)
			}
		}
	}
}

func TestLeastLevelNamesTheGap(t *testing.T) {
	g := planner.CommonRadius(polyline(0, 0, 100, 0, 400, 0, 500, 0))
	for name, c := range map[string]struct {
		ends  []planner.Point
		level float64
		a, b  int
	}{
		"between towers": {polyline(0, 0, 500, 0), 150, 1, 2},
		"backwards":      {polyline(500, 0, 0, 0), 150, 2, 1},
		"at the start":   {polyline(-200, 0, 500, 0), 200, -1, 0},
		"at the goal":    {polyline(0, 0, 500, 170), 170, 3, -1},
		"standing still": {polyline(0, 30, 0, 30), 30, -1, 0},
	} {
		b, err := planner.LeastLevel(t.Context(), g, c.ends[0], c.ends[1])
		if err != nil || math.Abs(b.Level-c.level) > planner.Tolerance || b.A != c.a || b.B != c.b {
			t.Errorf("%s: got %+v, %v", name, b, err)
		}
	}
}

func TestLeastLevelsWithoutAnAnswer(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx     context.Context
		centers []planner.Point
		to      planner.Point
		fails   bool
	}{
		"no towers":     {t.Context(), nil, planner.Point{X: 1}, false},
		"cancelled":     {cancelled, polyline(0, 0), planner.Point{X: 1}, true},
		"NaN tower":     {t.Context(), polyline(math.NaN(), 0), planner.Point{X: 1}, true},
		"infinite goal": {t.Context(), polyline(0, 0), planner.Point{X: math.Inf(1)}, true},
	} {
		b, err := planner.LeastLevel(c.ctx, planner.CommonRadius(c.centers), planner.Point{}, c.to)
		straight, straightErr := planner.LeastStraightLevel(c.ctx, planner.CommonRadius(c.centers), planner.Point{}, c.to)
		if (err != nil) != c.fails || (straightErr != nil) != c.fails || !c.fails && !math.IsInf(min(b.Level, straight), 1) {
			t.Errorf("%s: got %v, %v and %v, %v", name, b.Level, err, straight, straightErr)
		}
	}
}

// BenchmarkLeastLevels also counts the calls of Radius for each tower.
func BenchmarkLeastLevels(b *testing.B) {
	for _, kind := range growthKinds {
		for _, size := range []struct {
			n         int
			clustered float64
		}{{2000, 0}, {100_000, 0}, {100_000, 0.9}} {
			calls := 0
			var runs [8]func(straight bool) error
			for seed := range runs {
				g, from, to := growingField(uint64(seed), size.n, size.clustered, func(u, level float64) float64 {
					calls++
					return kind.radius(u, level)
				})
				runs[seed] = func(straight bool) (err error) {
					if straight {
						_, err = planner.LeastStraightLevel(b.Context(), g, from, to)
					} else {
						_, err = planner.LeastLevel(b.Context(), g, from, to)
					}
					return err
				}
			}
			for _, straight := range []bool{false, true} {
				b.Run(fmt.Sprintf("%s/%d/clustered=%v/straight=%v", kind.name, size.n, size.clustered, straight), func(b *testing.B) {
					calls = 0
					for i := 0; b.Loop(); i++ {
						if err := runs[i%len(runs)](straight); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(calls)/float64(b.N*size.n), "calls/tower")
				})
			}
		}
	}
}

package radio

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

var (
	plain  = Tower{math.NaN(), math.NaN(), math.NaN()}
	models = []string{Paper, RMaAV, UMaAV, LogDistance}
)

func model(tb testing.TB, name string, change func(*Config)) *Model {
	tb.Helper()
	c := Defaults()
	c.Model = name
	if change != nil {
		change(&c)
	}
	m, err := New(c)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6f, want %.6f", what, got, want)
	}
}

func TestPaperRadius(t *testing.T) {
	m := model(t, Paper, nil)
	near(t, "radius", m.Radius(plain, Band{90, 90}, 17), 1410.41, 0.005)
	near(t, "radius with unused columns", m.Radius(Tower{math.NaN(), 800, 60}, Band{90, 90}, 17), 1410.41, 0.005)
	if r := m.Radius(plain, Band{90, 90}, 43); r >= 0 {
		t.Errorf("radius = %g for a target missed above the tower", r)
	}
}

func TestPathLossCheckValues(t *testing.T) {
	for _, c := range []struct {
		model                  string
		height, distance, loss float64
	}{
		{RMaAV, 50, 1000, 100.99},
		{RMaAV, 200, 1000, 98.46}, // the slope has reached free space
		{UMaAV, 120, 500, 93.40},
		{LogDistance, 50, 1000, 113.46},
	} {
		m := model(t, c.model, func(c *Config) { c.FrequencyMHz = 2000 })
		horizontal := math.Sqrt(c.distance*c.distance - (c.height-12.5)*(c.height-12.5))
		near(t, c.model, m.config.budget()-m.Signal(plain, Band{c.height, c.height}, horizontal), c.loss, 0.005)
	}
}

func TestLinkBudget(t *testing.T) {
	c := Config{Model: RMaAV, TowerHeight: 50, FrequencyMHz: 2000, PowerDBm: 46, GainDB: 3, BandwidthMHz: 10, NoiseFigureDB: 7, FadeMarginDB: 8}
	snr := model(t, RMaAV, func(to *Config) { *to = c })
	near(t, "SNR", snr.Signal(plain, Band{50, 50}, 1000), 46+3-8-100.99-(-174+70+7), 0.005)
	c.RSRP = true
	rsrp := model(t, RMaAV, func(to *Config) { *to = c })
	near(t, "RSRP over 600 subcarriers", rsrp.Signal(plain, Band{50, 50}, 1000), 46+3-8-100.99-27.78, 0.005)
	if snr.Unit() != "dB" || rsrp.Unit() != "dBm" {
		t.Errorf("units are %q and %q", snr.Unit(), rsrp.Unit())
	}
}

func TestWorkedExampleOfTheManual(t *testing.T) {
	m := model(t, RMaAV, func(c *Config) { c.RSRP, c.FrequencyMHz, c.TowerHeight = true, 1800, 30 })
	near(t, "radius at -100 dBm", m.Radius(plain, Band{90, 90}, -100), 1486, 0.5)
	near(t, "radius at -90 dBm", m.Radius(plain, Band{90, 90}, -90), 477, 0.5)
}

func TestTowerValuesReplaceTheConfigs(t *testing.T) {
	for _, name := range models[1:] {
		want := model(t, name, func(c *Config) { c.TowerHeight, c.FrequencyMHz, c.PowerDBm = 40, 800, 30 })
		near(t, name, model(t, name, nil).Signal(Tower{40, 800, 30}, Band{60, 90}, 700), want.Signal(plain, Band{60, 90}, 700), 1e-9)
	}
}

func TestRadiusIsCappedAtTheValidRange(t *testing.T) {
	for name, reach := range map[string]float64{RMaAV: 10000, UMaAV: 4000} {
		m, b := model(t, name, nil), Band{120, 120}
		near(t, name, m.Radius(plain, b, -50), reach, 0)
		near(t, name, m.Radius(plain, b, m.Signal(plain, b, reach)), reach, 1e-6)
		if s := m.Signal(plain, b, reach+0.01); !math.IsInf(s, -1) {
			t.Errorf("%s: signal beyond the range = %g", name, s)
		}
	}
}

func TestRadiusInvertsSignalAtTheWorstHeight(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, name := range models {
		m := model(t, name, nil)
		for range 2000 {
			tower := Tower{150 * math.Pow(rng.Float64(), 3), 700 + 3000*rng.Float64(), 20 + 30*rng.Float64()}
			low := 200*math.Pow(rng.Float64(), 3) - 5
			b := Band{low, low + 300*math.Pow(rng.Float64(), 2)}
			distance := math.Pow(min(m.reach, 10000), rng.Float64())
			signal := m.Signal(tower, b, distance)
			near(t, name+" radius", m.Radius(tower, b, signal), distance, 1e-7)
			near(t, name+" radius above the tower", m.Radius(tower, b, m.Signal(tower, b, 0)), 0, 1)
			if m.Radius(tower, b, m.Signal(tower, b, 0)) < 0 {
				t.Fatalf("%s: %v does not cover the point above it at its own signal", name, tower)
			}
			for i := range 101 {
				h := b.Low + (b.High-b.Low)*float64(i)/100
				if s := m.Signal(tower, Band{h, h}, distance); s < signal-1e-9 {
					t.Fatalf("%s: %v at %g m: %g dB at height %g is below the %g dB of %v", name, tower, distance, s, h, signal, b)
				}
			}
		}
	}
}

func TestTheBottomOfABandCanBeWorst(t *testing.T) {
	m := model(t, RMaAV, nil)
	near(t, "far", m.Signal(plain, Band{45, 120}, 3000), m.Signal(plain, Band{45, 45}, 3000), 0)
	near(t, "near", m.Signal(plain, Band{45, 120}, 30), m.Signal(plain, Band{120, 120}, 30), 0)
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		model string
		band  Band
		want  []string
	}{
		{Paper, Band{0, 1000}, nil},
		{LogDistance, Band{0, 1000}, nil},
		{RMaAV, Band{41, 300}, nil},
		{RMaAV, Band{40, 90}, []string{"certain only above 40 m"}},
		{RMaAV, Band{10, 301}, []string{"at 10 m is an extrapolation", "at 301 m is an extrapolation", "line of sight"}},
		{UMaAV, Band{90, 90}, []string{"certain only above 100 m"}},
		{UMaAV, Band{20, 120}, []string{"above 22.5 m", "line of sight"}},
	} {
		got := model(t, c.model, nil).Warnings(c.band)
		if len(got) != len(c.want) {
			t.Fatalf("%s %v: warnings %q, want %q", c.model, c.band, got, c.want)
		}
		for i, want := range c.want {
			if !strings.Contains(got[i], want) {
				t.Errorf("%s %v: warning %q lacks %q", c.model, c.band, got[i], want)
			}
		}
	}
	if got := model(t, Paper, func(c *Config) { c.FadeMarginDB = 20 }).Warnings(Band{90, 90}); len(got) != 1 {
		t.Errorf("an ignored fade margin gives the warnings %q", got)
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, change := range map[string]func(*Config){
		`"hata"`:           func(c *Config) { c.Model = "hata" },
		"SNR only":         func(c *Config) { c.Model, c.RSRP = Paper, true },
		"ref-snr is NaN":   func(c *Config) { c.Model, c.RefSNR = Paper, math.NaN() },
		"frequency is 2.6": func(c *Config) { c.FrequencyMHz = 2.6 },
		"bandwidth is 0":   func(c *Config) { c.BandwidthMHz = 0 },
		"fade-margin":      func(c *Config) { c.FadeMarginDB = -1 },
		"exponent":         func(c *Config) { c.Exponent = 0 },
	} {
		c := Defaults()
		c.Model = LogDistance
		change(&c)
		if _, err := New(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func BenchmarkRadius(b *testing.B) {
	for _, name := range models {
		b.Run(name, func(b *testing.B) {
			m := model(b, name, nil)
			for b.Loop() {
				m.Radius(plain, Band{60, 90}, 17)
			}
		})
	}
}

package paper

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/cellpath/cellpath/internal/textfile"
)

// Summary holds the headline results. Its maps of decibels are keyed by the
// number of towers.
type Summary struct {
	Layouts int    `json:"layouts"`
	Seed    uint64 `json:"seed"`
	// MedianGain is MedianPlanned less MedianStraight, and PaperGain what the paper gives for it.
	MedianGain     map[string]float64 `json:"median_gain_db"`
	PaperGain      map[string]float64 `json:"paper_gain_db"`
	MedianPlanned  map[string]float64 `json:"median_max_snr_db"`
	MedianStraight map[string]float64 `json:"median_straight_max_snr_db"`
	// MedianJoint is the median highest target with 1, 2 and 3 towers combining.
	MedianJoint map[string][]float64 `json:"median_joint_max_snr_db"`
	Comparison  Comparison           `json:"comparison"`
	Out         string               `json:"out"`
	Files       []string             `json:"files"`
}

// Comparison sums up the second experiment.
type Comparison struct {
	// Layout counts the layouts that were passed over for gaining too little.
	Layout   int     `json:"layout"`
	Planned  float64 `json:"max_snr_db"`
	Straight float64 `json:"straight_max_snr_db"`
	// WorstExcess is, by method, the most that it was slower than the optimum.
	WorstExcess map[string]float64 `json:"worst_excess_percent"`
}

func summarize(o Options, samples []sample, t trial) Summary {
	s := Summary{
		Layouts: o.Layouts, Seed: o.Seed, Out: o.Out,
		MedianGain: map[string]float64{}, PaperGain: map[string]float64{},
		MedianPlanned: map[string]float64{}, MedianStraight: map[string]float64{}, MedianJoint: map[string][]float64{},
		Comparison: Comparison{t.index, t.planned, t.straight, map[string]float64{}},
	}
	for _, sample := range samples {
		key, planned, straight := strconv.Itoa(sample.towers), median(sample.planned), median(sample.straight)
		s.MedianPlanned[key], s.MedianStraight[key] = planned, straight
		s.MedianGain[key], s.PaperGain[key] = planned-straight, sample.paperGain
		for n := range mostJoint {
			s.MedianJoint[key] = append(s.MedianJoint[key], median(sample.jointColumn(n+1)))
		}
	}
	for _, step := range t.steps {
		for k, m := range methods {
			s.Comparison.WorstExcess[m.key] = max(s.Comparison.WorstExcess[m.key], step.excess(k))
		}
	}
	return s
}

// WriteText writes the summary for people.
func (s Summary) WriteText(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "Median highest SNR target, dB (layouts: %d, seed: %d)\n", s.Layouts, s.Seed)
	b.WriteString("  towers  planned  straight   gain  in the paper\n")
	for _, d := range densities {
		key := strconv.Itoa(d.towers)
		fmt.Fprintf(&b, "  %6s  %7.2f  %8.2f  %5.2f  %12.2f\n", key, s.MedianPlanned[key], s.MedianStraight[key], s.MedianGain[key], s.PaperGain[key])
	}
	fmt.Fprintf(&b, "\nThe same, planned, as 1, 2 and 3 towers combine (layouts: %d)\n", min(s.Layouts, jointLayouts))
	for _, d := range densities {
		joint := s.MedianJoint[strconv.Itoa(d.towers)]
		fmt.Fprintf(&b, "  %6d  %7.2f  %8.2f  %5.2f\n", d.towers, joint[0], joint[1], joint[2])
	}
	c := s.Comparison
	fmt.Fprintf(&b, "\nOne layout of %d towers holds %.2f dB planned and %.2f dB straight.\n", trialTowers, c.Planned, c.Straight)
	b.WriteString("Flight time over the optimum, at the worst target:\n")
	for _, m := range methods[1 : len(methods)-1] { // a straight flight is optimal or impossible
		fmt.Fprintf(&b, "  %-18s %6.3f %%\n", m.label, c.WorstExcess[m.key])
	}
	fmt.Fprintf(&b, "\nWrote %d files of data and figures to %s\n", len(s.Files), textfile.Printable(s.Out))
	_, err := io.WriteString(w, b.String())
	return err
}

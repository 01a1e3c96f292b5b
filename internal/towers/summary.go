package towers

import (
	"fmt"
	"io"
	"strings"

	"github.com/cellpath/cellpath/internal/finding"
)

// Summary says how a file was read. All its text is safe to print.
type Summary struct {
	File   string `json:"file"`             // without its folder
	Member string `json:"member,omitempty"` // of a zip archive
	SHA256 string `json:"sha256"`           // of the file as stored
	Format string `json:"format"`
	CRS    string `json:"crs,omitempty"` // if positions were converted
	Planar bool   `json:"planar"`

	Rows     int `json:"rows"`     // data rows read
	Skipped  int `json:"skipped"`  // unusable rows, and those that are no outdoor cell
	Filtered int `json:"filtered"` // usable rows that the filters left out
	Sites    int `json:"sites"`    // distinct positions kept
	// WeakSites are those of the Sites of which DB.Weak is true.
	WeakSites int `json:"weak_sites,omitempty"`
	// Bounds is the sites' south, west, north and east; if planar, y before x.
	Bounds [4]float64 `json:"bounds"`

	Columns   []Column `json:"columns,omitempty"`
	Operators []Count  `json:"operators,omitempty"` // before filtering
	Radios    []Count  `json:"radios,omitempty"`    // before filtering
	// Samples and Ages count the rows of the wanted operators and radios.
	Samples  []Count  `json:"samples,omitempty"`
	Ages     []Count  `json:"ages,omitempty"`
	Ranges   []Range  `json:"ranges,omitempty"`
	Skips    []Skip   `json:"skips,omitempty"`
	Warnings []string `json:"warnings,omitempty"` // assumptions and doubts, apart from Skips
	// Doubts are the Warnings with their severities.
	Doubts finding.List `json:"-"`
}

// Column is a column, property or tag that was used.
type Column struct {
	Role   string `json:"role"`
	Name   string `json:"name"`
	Number int    `json:"number,omitempty"` // from 1, in a table
	Unit   string `json:"unit,omitempty"`
}

// Count is how many usable rows have an operator, a radio, or samples or an age
// within some range.
type Count struct {
	Name string `json:"name"`
	Rows int    `json:"rows"`
}

// Range is the least and greatest value of a quantity among the sites.
type Range struct {
	Role string  `json:"role"`
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
	Unit string  `json:"unit"`
}

// Skip is the rows that were unusable for one cause.
type Skip struct {
	Cause    string   `json:"cause"`
	Rows     int      `json:"rows"`
	Examples []string `json:"examples"` // the first few, by place and value
}

const maxExamples = 3

func (s Skip) String() string {
	examples := strings.Join(s.Examples, ", ")
	if s.Rows > len(s.Examples) {
		examples += ", ..."
	}
	return fmt.Sprintf("%s, %s (%s)", rowsText(s.Rows), s.Cause, examples)
}

func (c Column) String() string {
	text := c.Role + " = " + c.Name
	if c.Name == "" {
		text = fmt.Sprintf("%s = column %d", c.Role, c.Number)
	}
	if c.Unit != "" {
		text += " [" + c.Unit + "]"
	}
	return text
}

func rowsText(n int) string {
	if n == 1 {
		return "1 row"
	}
	return fmt.Sprintf("%d rows", n)
}

func listCounts(counts []Count) string {
	items := make([]string, len(counts))
	for i, c := range counts {
		items[i] = fmt.Sprintf("%s (%d)", c.Name, c.Rows)
	}
	return listed(items)
}

func listShares(counts []Count) string {
	total := 0
	for _, c := range counts {
		total += c.Rows
	}
	items := make([]string, len(counts))
	for i, c := range counts {
		items[i] = fmt.Sprintf("%s (%s, %.0f %%)", c.Name, rowsText(c.Rows), 100*float64(c.Rows)/float64(total))
	}
	return listed(items)
}

// WriteText prints the summary for a person.
func (s Summary) WriteText(w io.Writer) error {
	var b strings.Builder
	line := func(label, text string) {
		if text != "" {
			fmt.Fprintf(&b, "%-10s %s\n", label, text)
		}
	}
	line("File", s.File)
	line("Member", s.Member)
	line("SHA-256", s.SHA256)
	line("Format", s.Format)
	line("Grid", s.CRS)
	var columns []string
	for _, c := range s.Columns {
		columns = append(columns, c.String())
	}
	line("Columns", listed(columns))
	line("Rows", fmt.Sprintf("%d read, %d skipped, %d filtered out", s.Rows, s.Skipped, s.Filtered))
	line("Sites", fmt.Sprint(s.Sites))
	bounds := "latitude %.4f to %.4f, longitude %.4f to %.4f"
	if s.Planar {
		bounds = "x %.1[3]f to %.1[4]f m, y %.1[1]f to %.1[2]f m"
	}
	line("Bounds", fmt.Sprintf(bounds, s.Bounds[0], s.Bounds[2], s.Bounds[1], s.Bounds[3]))
	line("Operators", listCounts(s.Operators))
	line("Radios", listCounts(s.Radios))
	if len(s.Samples) > 0 {
		line("Samples", listShares(s.Samples))
	}
	if len(s.Ages) > 0 {
		line("Last seen", listShares(s.Ages))
	}
	if s.WeakSites > 0 {
		line("Weak", fmt.Sprintf("%d of the sites: fewer than %d samples, or last seen over %d years ago (see --min-samples and --max-age)",
			s.WeakSites, FirmSamples, FirmYears))
	}
	for _, r := range s.Ranges {
		line(strings.ToUpper(r.Role[:1])+r.Role[1:], fmt.Sprintf("%.6g to %.6g %s", r.Min, r.Max, r.Unit))
	}
	for _, skip := range s.Skips {
		line("Skipped", skip.String())
	}
	for _, warning := range s.Warnings {
		line("Warning", warning)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

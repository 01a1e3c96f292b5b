package towers

import (
	"math"
	"strings"

	"github.com/cellpath/cellpath/internal/quantity"
)

func openCellIDNames() []string {
	return strings.Fields("radio mcc net area cell unit lon lat range samples changeable created updated averageSignal")
}

// looksLikeOpenCellID goes by a country code, three numbers and a whole or
// missing unit, with either a radio before them or the export's two dates after.
func looksLikeOpenCellID(cells []string) bool {
	whole := func(cell string) float64 {
		if v, err := quantity.Parse(cell, quantity.DecimalPoint); err == nil && v == math.Trunc(v) {
			return v
		}
		return math.NaN()
	}
	if len(cells) < 9 || !(whole(cells[1]) < 1000) || math.IsNaN(whole(cells[2])) || !quantity.IsNumber(cells[3]) || !quantity.IsNumber(cells[4]) ||
		!quantity.IsMissing(cells[5]) && math.IsNaN(whole(cells[5])) {
		return false
	}
	const year2001 = 1e9 // in Unix time
	radios, _ := parseRadios(cells[0])
	return len(radios) == 1 || len(cells) == 14 && whole(cells[11]) > year2001 && whole(cells[12]) > year2001
}

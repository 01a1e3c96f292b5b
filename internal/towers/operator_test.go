package towers

import (
	"testing"

	"github.com/cellpath/cellpath/internal/finding"
)

func TestAnOperatorByItsEverydayName(t *testing.T) {
	for name, guessed := range map[string]bool{
		"Maple Communications Canada Inc.":    false,
		"MAPLE Polska Sp. z o.o.":             false,
		"Maple Germany GmbH & Co. OHG":        false,
		"Maple (Schweiz) AG":                  false,
		"Maple Italia S.p.A.":                 false,
		"Maple Leaf Radio":                    true,
		"Northern Ltd. dba Maple Prepaid Ltd": true,
	} {
		db := mustLoad(t, "lat,lon,licensee\n1,1,"+name+"\n2,2,Mapleton Mobility\n", Options{Operator: "maple"})
		if found := db.Summary().Doubts; describe(db) != "1 1" || found.Has(finding.Unchecked) != guessed {
			t.Errorf("%s: got %s and %v", name, describe(db), found)
		}
	}
	wantRefusal(t, "lat,lon,licensee\n1,1,Maple Leaf\n2,2,Maple Syrup\n", Options{Operator: "maple"}, "Maple Leaf (1), Maple Syrup (1)")
}

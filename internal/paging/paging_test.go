package paging

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestMissing(t *testing.T) {
	// Each page has two records.
	for pages, want := range map[string]string{
		`{"type":"FeatureCollection"}`:                          "",
		`{"exceededTransferLimit":true}`:                        "exceededTransferLimit",
		`{"properties":{"exceededTransferLimit":true}}`:         "exceededTransferLimit",
		`{"exceededTransferLimit":true,"count":2}`:              "exceededTransferLimit",
		`{"exceededTransferLimit":false}`:                       "",
		`{"exceededTransferLimit":true} {}`:                     "",
		`{"totalFeatures":5,"numberReturned":2}`:                "2 of 5 records",
		`{"numberMatched":"5"} {"numberMatched":"5"}`:           "4 of 5 records",
		`{"numberMatched":4} {"numberMatched":4}`:               "",
		`{"totalFeatures":"unknown"}`:                           "",
		`{"links":[{"rel":"self"},{"rel":"next"}]}`:             "next page",
		`{"numberMatched":2,"links":[{"rel":"next"}]}`:          "",
		`{"links":[{"rel":"prev"}]}`:                            "previous page",
		`{"links":[{"rel":"next"}]} {"links":[{"rel":"prev"}]}`: "",
		`{"next":null,"previous":null}`:                         "",
		`{"@odata.nextLink":"?skip=2"}`:                         "next page",
		`{"total_count":900}`:                                   "2 of 900",
		`{"remark":"runtime error: Query timed out"}`:           "timed out",
	} {
		var a Answer
		for decoder := json.NewDecoder(strings.NewReader(pages)); decoder.More(); {
			var members map[string]json.RawMessage
			if err := decoder.Decode(&members); err != nil {
				t.Fatal(err)
			}
			a.Add(members, 2)
		}
		if got := a.Missing(); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, want %q", pages, got, want)
		}
	}
}

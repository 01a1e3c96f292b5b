package towers

import "testing"

func TestAPageOfAnAnswerIsNoticed(t *testing.T) {
	const features = `"features":[{"attributes":{},"geometry":{"x":2,"y":1}}]`
	for text, partial := range map[string]bool{
		`{` + features + `,"exceededTransferLimit":true}`:                    true,
		`{"numberMatched":2,` + features + `}`:                               true,
		`{"numberMatched":1,` + features + `}`:                               false,
		`{"exceededTransferLimit":true,` + features + `} {` + features + `}`: false,
	} {
		if found := mustLoad(t, text, Options{}).Summary().Doubts; (len(found) == 1 && found[0].Code == "tower-file-partial") != partial {
			t.Errorf("%s: got %v", text, found)
		}
	}
}

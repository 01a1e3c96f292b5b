package zones

import (
	"testing"
	"time"
)

func TestAZoneEndsOnlyIfAllItsPeriodsClearlyDo(t *testing.T) {
	with := func(properties string) string { return feature(properties, square) }
	const june = `{"permanent":"NO","startDateTime":"2024-06-01T09:00:00.00Z","endDateTime":"2024-06-02T18:00:00+02:00"}`
	const span = "<TimeSpan><begin>2024-06-01</begin><end>2024-06-02T16:00:00Z</end></TimeSpan>"
	for content, want := range map[string]string{
		`{"restriction":"PROHIBITED","applicability":[` + june + `],"geometry":` + square + `}`: "2024-06-02 16:00:00",
		with(`"limitedApplicability":[` + june + `,{"endDateTime":"2025-01-01T00:00Z"}]`):       "2025-01-01 00:00:00",
		with(`"valid_to":"2024-06-02"`):       "2024-06-03 12:00:00",
		with(`"End Date":"2024-06-02 16:00"`): "2024-06-03 04:00:00",
		with(`"expires":1717286400000`):       "2024-06-03 00:00:00",
		kml(span + kmlSquare):                 "2024-06-02 16:00:00",

		with(`"applicability":[{"permanent":"YES","endDateTime":"2024-06-02T16:00:00Z"}]`):     "",
		with(`"applicability":[` + june + `,{"startDateTime":"2024-07-01T00:00:00Z"}]`):        "",
		with(`"applicability":"until 2024-06-02"`):                                             "",
		with(`"valid_to":"02/06/2024"`):                                                        "",
		with(`"valid_to":"1970-01-01"`):                                                        "",
		with(`"valid_to":"2024-06-02","permanent":true`):                                       "",
		with(`"ENDVALIDITY":"2024-06-02T16:00:00Z","EST":"EST"`):                               "",
		with(`"valid_from":"2024-07-01","valid_to":"2024-06-02"`):                              "",
		`{"valid_to":"2024-06-02","features":[` + with("") + `]}`:                              "",
		"<kml><Document>" + span + "<Placemark>" + kmlSquare + "</Placemark></Document></kml>": "",
	} {
		a, _ := read(t, content, false)
		if until := a.KeepOut[0].Until; until.IsZero() != (want == "") || want != "" && until.UTC().Format(time.DateTime) != want {
			t.Errorf("%s: ends at %v, want %q", content, until, want)
		}
	}
}

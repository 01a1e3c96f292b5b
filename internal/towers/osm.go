package towers

import (
	"fmt"
	"strings"

	"github.com/cellpath/cellpath/internal/words"
)

// osmSelection picks the cell sites out of objects with OpenStreetMap tags.
type osmSelection struct {
	sites, unconfirmed, others int
	hosts                      []feature
}

const (
	maxHosts      = 1000
	briefUntagged = "some masts may not be cell sites"
)

// isTagged reports whether properties are OpenStreetMap tags.
func isTagged(properties map[string]string) bool {
	for key := range properties {
		if strings.HasSuffix(key, "man_made") || key == "@id" || key == "tower:type" || strings.HasPrefix(key, "communication:") {
			return true
		}
	}
	return false
}

// admit reports whether an object is a cell site: one tagged as such, or a
// mast that is not tagged as anything else.
func (s *osmSelection) admit(f feature) bool {
	tags := f.properties
	mobile, otherUse := usesOf(tags)
	structure, purpose := tags["man_made"], tags["tower:type"]
	switch {
	case isGone(tags) || tags["communication:mobile_phone"] == "no":
	case mobile:
		s.sites++
		return true
	case otherUse || purpose != "" && !strings.Contains(purpose, "communication"):
	case purpose != "" || structure == "mast" || structure == "communications_tower":
		s.sites++
		s.unconfirmed++
		return true
	case words.In(structure, " water_tower tower chimney silo antenna ") && len(s.hosts) < maxHosts:
		s.hosts = append(s.hosts, f)
		return false
	}
	s.others++
	return false
}

// usesOf says what the tags of a structure claim that it transmits.
func usesOf(tags map[string]string) (mobile, other bool) {
	for key, value := range tags {
		use, ok := strings.CutPrefix(key, "communication:")
		switch {
		case !ok || value == "no" || value == "":
		case use == "mobile_phone" || words.In(radioNamed(words.Squash(use)), " GSM UMTS LTE NR CDMA "):
			mobile = true
		case use != "microwave": // which often feeds a cell site
			other = true
		}
	}
	return mobile, other
}

// isGone recognises what is not built yet, or no longer in use.
func isGone(tags map[string]string) bool {
	for key, value := range tags {
		stage, what, _ := strings.Cut(key, ":")
		if words.In(stage, " disused abandoned demolished removed razed destroyed proposed planned construction was ") &&
			(value == "yes" && what == "" || what == "man_made" && tags["man_made"] == "") {
			return true
		}
	}
	return false
}

// finishOSM decides about water towers and the like. In a map they are just
// that. In a file that is otherwise a list of masts, they carry antennas.
func (fr *featureReader) finishOSM() error {
	s := &fr.osm
	if s.others > 0 || s.sites < 20*len(s.hosts) {
		s.others, s.hosts = s.others+len(s.hosts), nil
	}
	for _, f := range s.hosts {
		fr.warn(unconfirmed(briefUntagged, "%s %d: man_made=%s counts as a cell site, because the file is otherwise a list of masts",
			f.place, f.number, f.properties["man_made"]))
		if err := fr.addRow(f); err != nil {
			return err
		}
	}
	if s.others > 0 && fr.summary.Rows == 0 {
		return fmt.Errorf("no OpenStreetMap object, of %d, is tagged as a cell site (communication:mobile_phone=yes) or a mast", s.others)
	}
	if s.others > 0 {
		fr.warn(remark("OpenStreetMap objects left out as not cell sites: %d", s.others))
	}
	if s.unconfirmed > 0 {
		fr.warn(unconfirmed(briefUntagged, "masts that count as cell sites without a communication:mobile_phone tag: %d", s.unconfirmed))
	}
	return nil
}

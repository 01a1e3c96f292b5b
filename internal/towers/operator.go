package towers

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cellpath/cellpath/internal/finding"
	"github.com/cellpath/cellpath/internal/textfile"
	"github.com/cellpath/cellpath/internal/words"
)

// nameMatches reports whether name is want, but for words that any company
// may have: "Bouygues Telecom France" is "bouygues", but "Orange Caraïbe" is not
// "orange".
func nameMatches(name, want string) bool {
	list := words.Split(name)
	for from := range list {
		for to := from + 1; to <= len(list); to++ {
			if strings.Join(list[from:to], "") == want && isCompanySuffix(list[to:]) {
				return true
			}
		}
		if !isCompanyFiller(list[from : from+1]) {
			break
		}
	}
	return false
}

// isCompanySuffix reports whether words only give a company's trade, legal form
// and country.
func isCompanySuffix(list []string) bool {
	// "S.p.A." is one word.
	text := initials.ReplaceAllStringFunc(strings.Join(list, " "), func(s string) string { return strings.ReplaceAll(s, " ", "") })
	return isCompanyFiller(slices.DeleteFunc(strings.Fields(text), func(w string) bool { return words.In(w, suffixWords) }))
}

var initials = regexp.MustCompile(`\b[a-z](?: [a-z])+\b`)

const suffixWords = " and services holding holdings group partnership incorporated limitee ltee ltda sau sl sp zoo sro kft zrt nyrt asa aps " +
	"sdn bhd berhad pte pvt cv telecommunication telekomunikasi telekommunikation telecomunicacoes telecomunicaciones telecomunicazioni " +
	"comunicacoes comunicaciones moviles movel mobil mobilfunk " +
	"canada usa us america mexico brasil brazil argentina chile colombia peru uk ireland france deutschland germany austria osterreich " +
	"schweiz suisse switzerland italia italy espana spain portugal nederland netherlands belgium belgique luxembourg polska poland " +
	"danmark denmark norge norway sverige sweden finland suomi eesti estonia latvia lietuva romania hungary magyarorszag slovensko " +
	"hrvatska india indonesia malaysia singapore philippines thailand japan australia nz nigeria kenya ghana egypt "

func isCompanyFiller(list []string) bool {
	const filler = " telecom telecoms telecommunications communications mobile mobility wireless cellular network networks " +
		"inc llc ltd limited corp corporation co company plc lp gmbh ag ohg kg sa sas spa srl bv nv ab as oy oyj pt tbk pty "
	return words.In(strings.Join(list, ""), filler) || !slices.ContainsFunc(list, func(w string) bool { return !words.In(w, filler) })
}

// nearMissError is the error for an operator that matches no row, though the
// words are in the name of exactly one.
type nearMissError struct {
	error
	typed, name string
}

// withNearMiss returns err, which says that f matched nothing, as a
// *nearMissError if it is one.
func (f filter) withNearMiss(err error, networks []*network) error {
	if f.what != "operator" || len(f.terms) != 1 {
		return err
	}
	typed := words.Split(f.terms[0].text)
	found := map[string]string{}
	for _, n := range networks {
		for _, name := range n.names {
			if n.rows > 0 && strings.Contains(" "+strings.Join(words.Split(name), " ")+" ", " "+strings.Join(typed, " ")+" ") {
				found[words.Squash(name)] = name
			}
		}
	}
	if len(found) != 1 || isCompanySuffix(typed) {
		return err
	}
	return &nearMissError{err, f.terms[0].text, slices.Collect(maps.Values(found))[0]}
}

func (e *nearMissError) corrected(o Options) Options {
	o.Operator = e.name
	return o
}

func (e *nearMissError) doubt() finding.Finding {
	return unconfirmed("the towers' operator was guessed", "--operator %s was taken for %s: if that is your network, give its whole name",
		textfile.Quote(e.typed), textfile.Quote(e.name))
}

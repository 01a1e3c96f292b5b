package compat_test

import (
	"encoding/json"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const token = "a-token-for-tests"

// daemon is a running `cellpath daemon`, as a client of its HTTP API sees it.
type daemon struct {
	program
	address, token string
	stop           func()
}

func (p program) daemon(args string) daemon {
	p.t.Helper()
	d := daemon{program: p, address: p.freeAddress(), token: token}
	d.stop = p.serve("daemon --poll-interval 200ms --http "+d.address+" --http-token "+token+" "+args, d.address)
	return d
}

// reply is the answer to a request.
type reply struct {
	status          int
	mediaType, body string
}

// request takes a route such as "GET /healthz".
func (d daemon) request(route, body string) reply {
	d.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(d.t.Context(), method, "http://"+d.address+path, strings.NewReader(body))
	must(d.t, err)
	request.Header.Set("Authorization", "Bearer "+d.token)
	response, err := http.DefaultClient.Do(request)
	must(d.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(d.t, err)
	mediaType, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	return reply{response.StatusCode, mediaType, string(text)}
}

// status is the part of the daemon's status that the tests wait for.
type status struct {
	Verdict struct{ Kind, Text string }
	Vehicle struct{ Position *struct{} }
}

func (d daemon) awaitStatus(what string, done func(status) bool) {
	d.t.Helper()
	d.await(what, func() bool {
		var s status
		must(d.t, json.Unmarshal([]byte(d.request("GET /api/v1/status", "").body), &s))
		return done(s)
	})
}

func (d daemon) awaitVerdict(kind string) {
	d.t.Helper()
	d.awaitStatus("the verdict "+kind, func(s status) bool { return s.Verdict.Kind == kind })
}

var metricLine = regexp.MustCompile(`(?m)^# TYPE (cellpath_\w+ \w+)$`)

func TestNoRouteOrMetricIsLost(t *testing.T) {
	p, seen := newProgram(t), facts{}
	companion, pilot := p.standIn("px4", home)
	p.succeed("upload --mission pilot.waypoints --link " + pilot)
	d := p.daemon("--state-dir state --link " + companion + " --towers towers.csv --snr 24 --no-fly zone.geojson")
	d.awaitVerdict("rerouted")
	d.awaitStatus("a position", func(s status) bool { return s.Vehicle.Position != nil })

	// ask returns the id in the answer, if it has one.
	ask := func(route, situation, body string) string {
		r := d.request(route, body)
		var fields struct{ ID, Code string }
		if r.mediaType == "application/json" {
			seen.addJSON(t, route, r.body)
			must(t, json.Unmarshal([]byte(r.body), &fields))
		}
		seen.add(strings.Fields(strings.Join([]string{route, situation, "answers", strconv.Itoa(r.status), r.mediaType, fields.Code}, " "))...)
		for _, m := range metricLine.FindAllStringSubmatch(r.body, -1) {
			seen.add(route, m[1])
		}
		return fields.ID
	}
	for _, path := range []string{"/", "/healthz", "/metrics", "/api/v1/status", "/api/v1/map", "/api/v1/missions/absent.plan"} {
		ask("GET "+path, "", "")
	}
	for _, file := range []string{"original.plan", "original.waypoints", "rerouted.plan", "rerouted.geojson"} {
		ask("GET /api/v1/missions/"+file, "", "")
	}
	ask("POST /api/v1/restore", "", "")
	ask("POST /api/v1/replan", "", "")
	seen.addJSON(t, "restore", p.succeed("restore --json --state-dir state").stdout)
	ask("POST /api/v1/preview", "without a destination", "{}")
	ask("POST /api/v1/preview", "with a huge body", strings.Repeat(" ", 1<<13))
	ask("POST /api/v1/preview", "beyond coverage", `{"lat": 47.05, "lon": 8}`)
	ask("POST /api/v1/upload", "of an unknown preview", `{"id": "0"}`)
	id := ask("POST /api/v1/preview", "", `{"lat": 47, "lon": 8.018}`)
	ask("POST /api/v1/upload", "", `{"id": "`+id+`"}`)
	d.token = "wrong"
	ask("GET /api/v1/status", "with a wrong token", "")
	seen.compare(t, "http.txt")
}

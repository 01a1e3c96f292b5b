package web

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/cellpath/cellpath/internal/daemon"
	"github.com/cellpath/cellpath/internal/geo"
	"github.com/cellpath/cellpath/internal/settings"
	"github.com/cellpath/cellpath/mission"
)

func destination(p geo.Position) string { return fmt.Sprintf(`{"lat": %v, "lon": %v}`, p.Lat, p.Lon) }

func TestTheAPIFollowsAReplanAndKeepsTheDaemonsRules(t *testing.T) {
	t.Parallel()
	r := newRig(t, "")
	before := r.await(func(s statusJSON) bool { return s.Verdict.Kind == daemon.NoMission })
	r.call(http.StatusNotFound, "GET /api/v1/missions/original.plan", "")
	r.call(http.StatusConflict, "POST /api/v1/restore", "")

	r.pilotUploads()
	s := r.await(func(s statusJSON) bool { return s.Verdict.Kind == daemon.Rerouted && len(s.Replans) > 0 })
	if !s.Verdict.Covered || !s.Vehicle.Connected || s.Vehicle.Autopilot != "ArduPilot" || s.Plan.Inserted == 0 || s.MapID == before.MapID {
		t.Errorf("%+v", s)
	}
	if m := decode[mapJSON](t, r.call(http.StatusOK, "GET /api/v1/map", "")); len(m.Scene.Towers) != 5 || !m.Scene.Good {
		t.Errorf("%+v", m)
	}
	for file, want := range map[string][]mission.Item{"original.plan": r.pilots, "rerouted.waypoints": r.autopilot.Mission()} {
		m, err := mission.Parse(file, []byte(r.call(http.StatusOK, "GET /api/v1/missions/"+file, "")))
		if err != nil || !slices.EqualFunc(m.Items, want, func(a, b mission.Item) bool { return a.Command == b.Command && a.Position() == b.Position() }) {
			t.Errorf("%s is not that mission: %v", file, err)
		}
	}
	if metrics := r.call(http.StatusOK, "GET /metrics", ""); !strings.Contains(metrics, "cellpath_uploads_total 1\n") || !strings.Contains(metrics, "cellpath_mission_covered 1\n") {
		t.Errorf("metrics:\n%s", metrics)
	}

	if p := decode[previewJSON](t, r.call(http.StatusOK, "POST /api/v1/preview", destination(at(2000, 0)))); p.ID != "" || p.Plan.Feasible {
		t.Errorf("a destination in the hole: %+v", p.Plan)
	}
	preview := decode[previewJSON](t, r.call(http.StatusOK, "POST /api/v1/preview", destination(at(3500, 1500))))
	upload, uploads := fmt.Sprintf(`{"id": %q}`, preview.ID), r.autopilot.Uploads()
	r.call(http.StatusConflict, "POST /api/v1/upload", `{"id": "another"}`)

	r.autopilot.SetArmed(true)
	r.await(func(s statusJSON) bool { return s.Vehicle.Armed })
	for _, route := range []string{"upload", "restore"} {
		if got := decode[errorJSON](t, r.call(http.StatusConflict, "POST /api/v1/"+route, upload)); got.Code != "armed" {
			t.Errorf("%s: %+v", route, got)
		}
	}
	if r.autopilot.Uploads() != uploads {
		t.Fatal("an armed vehicle was written to")
	}
	r.autopilot.SetArmed(false)
	r.await(func(s statusJSON) bool { return !s.Vehicle.Armed })

	if r.call(http.StatusOK, "POST /api/v1/restore", ""); !r.holdsPilots() {
		t.Error("restore did not bring the original back")
	}
	if s := decode[statusJSON](t, r.call(http.StatusOK, "POST /api/v1/replan", "")); s.Verdict.Kind != daemon.Rerouted || r.holdsPilots() {
		t.Errorf("after replan: %+v", s.Verdict)
	}
}

func TestBadBodiesAreRefused(t *testing.T) {
	t.Parallel()
	r := newRig(t, "")
	r.await(func(s statusJSON) bool { return s.Verdict.Kind == daemon.NoMission })
	for _, body := range []string{"", "[", `{"lat": 47}`, `{"lat": "x", "lon": 1}`, `{"lat": 95, "lon": 1}`, `{"lat": 1, "lon": 1}`} {
		r.call(http.StatusBadRequest, "POST /api/v1/preview", body)
	}
	r.call(http.StatusRequestEntityTooLarge, "POST /api/v1/preview", strings.Repeat(" ", maxBody+1))
	r.call(http.StatusMethodNotAllowed, "GET /api/v1/restore", "")
}

func TestOtherSitesCannotDriveIt(t *testing.T) {
	t.Parallel()
	r := newRig(t, "")
	for _, headers := range [][]string{
		{"Origin", "http://other.example"},
		{"Origin", "null"},
		{"Origin", "http://127.0.0.1:1"},
		{"Sec-Fetch-Site", "same-site"},
		{"Host", "other.example", "Origin", "http://other.example"},
		{"Host", "localhost.other.example"},
	} {
		r.call(http.StatusForbidden, "POST /api/v1/replan", "", headers...)
		r.call(http.StatusForbidden, "GET /api/v1/status", "", headers...)
	}
	r.call(http.StatusOK, "GET /api/v1/status", "", "Origin", r.url, "Sec-Fetch-Site", "same-origin")
	r.call(http.StatusOK, "GET /api/v1/status", "", "Host", "Drone.example:8080")
	r.call(http.StatusOK, "GET /", "", "Sec-Fetch-Site", "cross-site") // a link to the page
}

func TestATokenGuardsAllButThePageAndItsHealth(t *testing.T) {
	t.Parallel()
	const token = "a-token-for-the-test"
	r := newRig(t, token)
	for _, route := range []string{"GET /api/v1/status", "GET /api/v1/map", "GET /metrics", "POST /api/v1/restore", "GET /api/v1/missions/original.plan"} {
		r.call(http.StatusUnauthorized, route, "")
		r.call(http.StatusUnauthorized, route, "", "Authorization", "Bearer "+token+"x")
	}
	r.call(http.StatusOK, "GET /api/v1/status", "", "Authorization", "Bearer "+token)
	r.call(http.StatusOK, "GET /healthz", "")
	if strings.Contains(r.call(http.StatusOK, "GET /", ""), token) {
		t.Error("the page gives the token away")
	}
	for _, address := range []string{"0.0.0.0:0", ":0", "[::]:0"} {
		if _, err := Listen(settings.Web{Address: address}); !errors.Is(err, ErrNeedsToken) {
			t.Errorf("%s with no token: %v", address, err)
		}
	}
}

package web

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"testing"

	"github.com/cellpath/cellpath/internal/settings"
)

func TestAProxyWorksWhenItIsNamed(t *testing.T) {
	const upstream = "127.0.0.1:8080"
	for _, c := range []struct {
		named, host, origin, site string
		allowed                   bool
	}{
		{"drone.example", upstream, "https://drone.example", "", true},
		{"Drone.example", upstream, "http://drone.example", "", true},
		{"drone.example:8443", upstream, "https://drone.example:8443", "", true},
		{"drone.example:443", upstream, "https://drone.example", "", true},
		{"https://drone.example:8443/", "drone.example", "https://drone.example:8443", "", true},
		{"drone.example", upstream, "https://drone.example:8443", "same-origin", true},
		{"drone.example", "drone.example:443", "https://drone.example", "same-origin", true},
		{"192.0.2.7", "192.0.2.7", "https://192.0.2.7", "", true},
		{"", upstream, "https://drone.example", "same-origin", false},
		{"drone.example", upstream, "https://other.example", "", false},
		{"drone.example", upstream, "https://drone.example:8443", "", false},
		{"drone.example", upstream, "https://drone.example", "cross-site", false},
		{"drone.example", "drone.example:8080", "http://drone.example", "", false},
		{"drone.example", upstream, "http://localhost:3000", "", false},
		{"drone.example", upstream, "null", "", false},
	} {
		r := httptest.NewRequest(http.MethodPost, "/api/v1/replan", nil)
		r.Host, r.Header = c.host, http.Header{"Origin": {c.origin}, "Sec-Fetch-Site": {c.site}}
		allowed := false
		g := newGuard(settings.Web{Address: upstream, Hosts: []string{c.named}})
		g.protect(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { allowed = true })).ServeHTTP(httptest.NewRecorder(), r)
		if allowed != c.allowed {
			t.Errorf("%+v: allowed is %v", c, allowed)
		}
	}
}

func TestTheExampleTokenOpensNothing(t *testing.T) {
	example, err := os.ReadFile("../../configs/pi-serial.yaml")
	if err != nil {
		t.Fatal(err)
	}
	shipped := string(regexp.MustCompile(`http-token: (\S+)`).FindSubmatch(example)[1])
	for _, token := range []string{shipped, "PUT-YOUR-OWN-HERE", "put_your_own_here1", "CHANGE-ME-PLEASE"} {
		if _, err := Listen(settings.Web{Address: "127.0.0.1:0", Token: token}); !errors.Is(err, ErrPlaceholderToken) {
			t.Errorf("%s: got %v", token, err)
		}
	}
}

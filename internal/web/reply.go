package web

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"github.com/cellpath/cellpath/internal/daemon"
	"github.com/cellpath/cellpath/internal/planning"
)

// errorJSON is the body of every refusal.
type errorJSON struct {
	Error string `json:"error"`
	Code  string `json:"code"`
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	data, err := json.Marshal(body)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(data, '\n')) // the client has gone if this fails
}

func refuse(w http.ResponseWriter, status int, code, text string) {
	reply(w, status, errorJSON{text, code})
}

// fail answers with the status and code that an error of the daemon calls for.
func fail(w http.ResponseWriter, err error) {
	for _, known := range []struct {
		err    error
		status int
		code   string
	}{
		{daemon.ErrArmed, http.StatusConflict, "armed"},
		{daemon.ErrAdvisory, http.StatusConflict, "advisory"},
		{daemon.ErrStalePreview, http.StatusConflict, "stale-preview"},
		{daemon.ErrNoOriginal, http.StatusConflict, "no-original"},
		{daemon.ErrNoRoute, http.StatusUnprocessableEntity, "no-route"},
		{daemon.ErrNotConnected, http.StatusServiceUnavailable, "not-connected"},
		{daemon.ErrNotReady, http.StatusServiceUnavailable, "not-ready"},
		{context.DeadlineExceeded, http.StatusGatewayTimeout, "timeout"},
	} {
		if errors.Is(err, known.err) {
			refuse(w, known.status, known.code, err.Error())
			return
		}
	}
	if _, ok := errors.AsType[planning.InputError](err); ok {
		refuse(w, http.StatusBadRequest, "bad-request", err.Error())
		return
	}
	refuse(w, http.StatusInternalServerError, "failed", err.Error())
}

// readBody decodes a request's JSON, or refuses the request and returns false.
func readBody[T any](w http.ResponseWriter, r *http.Request, into *T) bool {
	data, err := io.ReadAll(r.Body)
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		refuse(w, http.StatusRequestEntityTooLarge, "too-large", "the body is larger than 4 KiB")
		return false
	}
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	if err != nil {
		refuse(w, http.StatusBadRequest, "bad-request", "the body is not the JSON object that this route takes: "+err.Error())
	}
	return err == nil
}

package compat_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience bounds every wait. Only a failing test uses it up.
const patience = time.Minute

var (
	binary string
	build  = sync.OnceValues(func() ([]byte, error) {
		return exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binary, module+"/cmd/cellpath").CombinedOutput()
	})
)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "cellpath-compat-")
	// The tests mostly wait for autopilots, so more of them fit than there are cores.
	if err = errors.Join(err, flag.Set("test.parallel", "8")); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "cellpath")
	m.Run()
}

// program runs the real binary, in a scratch copy of testdata/inputs.
type program struct {
	t   *testing.T
	dir string
	env []string
}

func newProgram(t *testing.T) program {
	t.Helper()
	t.Parallel()
	dependOnSources(t)
	if out, err := build(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	p := program{t: t, dir: t.TempDir()}
	must(t, os.CopyFS(p.dir, os.DirFS("testdata/inputs")))
	return p
}

// command parts its arguments at spaces. Nothing of the test's environment reaches it.
func (p program) command(ctx context.Context, args string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, binary, strings.Fields(args)...)
	cmd.Dir, cmd.WaitDelay = p.dir, patience
	cmd.Env = append([]string{"HOME=" + p.dir, "TMPDIR=" + p.dir, "GORACE=atexit_sleep_ms=0"}, p.env...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	return cmd
}

// outcome is one run of the program.
type outcome struct {
	status         int
	stdout, stderr string
}

func (p program) run(args string) outcome {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.t.Context(), patience)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := p.command(ctx, args)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		must(p.t, err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// succeed runs the program, and fails the test unless its exit status is 0.
func (p program) succeed(args string) outcome {
	p.t.Helper()
	o := p.run(args)
	if o.status != 0 {
		p.t.Fatalf("cellpath %s: status %d\n%s%s", args, o.status, o.stdout, o.stderr)
	}
	return o
}

// serve runs the program until stop or the end of the test, and returns once it
// listens on address.
func (p program) serve(args, address string) (stop func()) {
	p.t.Helper()
	ctx, cancel := context.WithCancel(p.t.Context())
	var output bytes.Buffer
	cmd := p.command(ctx, args)
	cmd.Stdout, cmd.Stderr = &output, &output
	must(p.t, cmd.Start())
	stop = sync.OnceFunc(func() {
		cancel()
		_ = cmd.Wait() // its error only repeats the cancellation
		if status := cmd.ProcessState.ExitCode(); status != 0 {
			p.t.Errorf("cellpath %s: status %d after an interrupt", args, status)
		}
		if p.t.Failed() {
			p.t.Logf("cellpath %s printed:\n%s", args, &output)
		}
	})
	p.t.Cleanup(stop)
	p.await("cellpath "+args+" to listen", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return stop
}

// standIn starts `cellpath sim`, and returns the endpoints of two links to it.
func (p program) standIn(autopilot, home string) (companion, pilot string) {
	p.t.Helper()
	companion, pilot = p.freeAddress(), p.freeAddress()
	p.serve(fmt.Sprintf("sim --autopilot %s --home %s --link tcpin:%s --link tcpin:%s", autopilot, home, companion, pilot), pilot)
	return "tcp:" + companion, "tcp:" + pilot
}

func (p program) freeAddress() string {
	p.t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(p.t, err)
	defer listener.Close()
	return listener.Addr().String()
}

func (p program) await(what string, done func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("waited %v for %s", patience, what)
		}
	}
}

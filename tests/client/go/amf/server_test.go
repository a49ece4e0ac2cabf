package amf

import (
	"flag"
	"net"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"
)

var (
	program     = flag.String("enlist", "", "the enlist program")
	databaseURL = flag.String("database_url", "", "a migrated database of these tests' own")
)

// The IEs of testdata/policies.json, written from the standards.
const (
	basic001    = "3408030111f0030611f9"
	extended001 = "7a000c010281f003e7f01c02214300"
	permitted   = "d1"
	basic262    = "3408030111f0030611f2"
	extended228 = "7a0008010281f003e7f01c"
)

// A server is a real `enlist serve`, which a test can freeze, kill and start again.
type server struct {
	socket  string
	process *exec.Cmd
}

func newServer(t *testing.T) *server {
	if *program == "" || *databaseURL == "" {
		t.Skip("skipped: it needs -enlist and -database_url, which ./dev test gives")
	}
	directory, err := os.MkdirTemp("", "amf") // A test's own has too long a name for a socket.
	check(t, err)
	t.Cleanup(func() { os.RemoveAll(directory) })
	s := &server{socket: directory + "/socket"}
	s.start(t)
	return s
}

func (s *server) target() string { return "unix:" + s.socket }

func (s *server) start(t *testing.T) {
	s.process = exec.Command(*program, "serve", "--database_url="+*databaseURL, "--listen="+s.target(),
		"--admin_listen=127.0.0.1:0", "--http_listen=127.0.0.1:0", "--initial_policies=testdata/policies.json")
	s.process.Stderr = t.Output()
	s.process.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	check(t, s.process.Start())
	t.Cleanup(s.kill)
	await(t, "the server", func() bool {
		connection, err := net.Dial("unix", s.socket)
		return err == nil && connection.Close() == nil
	})
}

// freeze returns when every thread has stopped.
func (s *server) freeze(t *testing.T) {
	check(t, s.process.Process.Signal(syscall.SIGSTOP))
	_, err := syscall.Wait4(s.process.Process.Pid, nil, syscall.WUNTRACED, nil)
	check(t, err)
}

func (s *server) thaw(t *testing.T) { check(t, s.process.Process.Signal(syscall.SIGCONT)) }

func (s *server) kill() {
	s.process.Process.Kill()
	s.process.Wait()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func await(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for start := time.Now(); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("still waiting for ", what)
		}
	}
}

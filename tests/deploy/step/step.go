// Package step runs commands for the tests in the folders beside it, and fails them.
package step

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"
)

const patience = 3 * time.Minute

func Try(words ...string) (string, error) {
	var problems bytes.Buffer
	command := exec.Command(words[0], words[1:]...)
	command.Stderr = &problems
	output, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", strings.Join(words, " "), err, output, &problems)
	}
	return strings.TrimSpace(string(output)), err
}

func Run(t *testing.T, words ...string) string {
	t.Helper()
	output, err := Try(words...)
	Check(t, err)
	return output
}

// Block returns the first block of this language under a heading of the deployment page.
func Block(t *testing.T, heading, language string) string {
	t.Helper()
	text, err := os.ReadFile("../../../docs/deployment.md")
	Check(t, err)
	found := regexp.MustCompile("(?s)# " + heading + "\n.*?```" + language + "\n(.*?)\n```").FindSubmatch(text)
	if found == nil {
		t.Fatalf("the page has no block under %q", heading)
	}
	return string(found[1])
}

func Check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func ExpectIn(t *testing.T, text, want string) {
	t.Helper()
	if !strings.Contains(text, want) {
		t.Fatalf("%q is not in:\n%s", want, text)
	}
}

// Await waits until the condition returns no error.
func Await(t *testing.T, condition func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := condition(); err != nil; err = condition() {
		if time.Now().After(deadline) {
			t.Fatalf("after %v: %v", patience, err)
		}
		time.Sleep(250 * time.Millisecond)
	}
}

// AwaitOutput waits until the command passes and prints this text.
func AwaitOutput(t *testing.T, want string, words ...string) {
	t.Helper()
	Await(t, func() error {
		output, err := Try(words...)
		if err == nil && !strings.Contains(output, want) {
			err = fmt.Errorf("%q is not in:\n%s", want, output)
		}
		return err
	})
}

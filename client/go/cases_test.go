package enlist

import (
	"os"
	"strings"
	"testing"
)

// A testCase comes from tests/cases, whose README has the format. libenlist's tests read the same.
type testCase struct {
	name  string
	steps [][]string
}

func readCases(t testing.TB, name string) (cases []testCase) {
	content, err := os.ReadFile("../../tests/cases/" + name)
	check(t, err)
	meanings := map[string]string{}
	for _, line := range strings.Split(string(content), "\n") {
		line, _, _ = strings.Cut(line, "#")
		switch words := strings.Fields(line); {
		case len(words) == 0:
		case words[0] == "case":
			cases = append(cases, testCase{name: line})
		case words[0] == "let":
			meanings[words[1]] = strings.Join(words[2:], "")
		default:
			for i, word := range words[1:] {
				if meaning, ok := meanings[word]; ok {
					words[i+1] = meaning
				}
			}
			last := &cases[len(cases)-1]
			last.steps = append(last.steps, words)
		}
	}
	if len(cases) == 0 {
		t.Fatal("no cases in ", name)
	}
	return cases
}

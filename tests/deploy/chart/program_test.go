package chart

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"enlist/tests/deploy/helm"
)

func enlist(t *testing.T, words ...string) string {
	t.Helper()
	const program = helm.Root + "build/bin/enlist"
	if _, err := os.Stat(program); err != nil {
		t.Skip("skipped: there is no build/bin/enlist; run ./dev build")
	}
	output, err := exec.Command(program, words...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(output)
}

func TestCommandsPageListsEachFlagWithItsDefault(t *testing.T) {
	page, err := os.ReadFile(helm.Root + "docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	flags := func(pattern, text string) (found []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			found = append(found, match[1]+"="+match[2])
		}
		return found
	}
	listed := flags("(?m)^\\| `(--\\w+)` \\| `?([^`| ]*)", string(page))
	var offered []string
	for _, command := range regexp.MustCompile(`(?m)^  enlist (\w+)`).FindAllStringSubmatch(enlist(t, "--help"), -1) {
		offered = append(offered, flags(`(?m)^  (--\w+)=?(.*)$`, enlist(t, command[1], "--help"))...)
	}
	name := func(flag string) string { return strings.Split(flag, "=")[0] }
	slices.SortFunc(offered, func(a, b string) int { return strings.Compare(name(a), name(b)) })
	offered = slices.Compact(offered)
	if len(offered) == 0 {
		t.Fatal("--help has no flags")
	}
	expect(t, "the page's flags", strings.Join(listed, " "), strings.Join(offered, " "))
}

func TestChartAsksForTheImageOfThisVersion(t *testing.T) {
	version := strings.Fields(enlist(t, "--version"))[1]
	expect(t, "image", helm.Render(t, helm.Least).Replica(t).Spec.Containers[0].Image, "enlist:"+version)
}

//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// manual returns the text of each page, by its path.
func manual(t *testing.T) map[string]string {
	t.Helper()
	pages, _ := filepath.Glob("../../docs/*.md") // the pattern is well formed
	texts := map[string]string{}
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		texts[page] = string(text)
	}
	return texts
}

// A block fenced as console holds commands after "$ ", each followed by lines that its output must contain.
var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

func TestTheConsoleExamplesInTheDocsRun(t *testing.T) {
	ran := 0
	for page, text := range manual(t) {
		folder, output := t.TempDir(), ""
		for _, block := range consoleBlock.FindAllStringSubmatch(text, -1) {
			for line := range strings.Lines(block[1]) {
				command, isCommand := strings.CutPrefix(strings.TrimSpace(line), "$ ")
				if !isCommand {
					if !strings.Contains(output, command) {
						t.Errorf("%s: the output lacks %q:\n%s", page, command, output)
					}
					continue
				}
				shell := exec.CommandContext(t.Context(), "bash", "-c", command)
				shell.Dir, shell.Env = folder, []string{"PATH=" + filepath.Dir(binary) + ":" + os.Getenv("PATH"), "LANG=C.UTF-8"}
				out, err := shell.CombinedOutput()
				if output, ran = string(out), ran+1; err != nil {
					t.Errorf("%s: %s: %v\n%s", page, command, err, out)
				}
			}
		}
	}
	if ran == 0 {
		t.Error("no examples were found")
	}
}

// These need EPA's files or its server, so only their flags are tried.
var otherExample = regexp.MustCompile(`(?m)^ *aqtui (.*(?:\.zip|fetch ).*)$`)

func TestTheOtherExamplesInTheDocsHaveGoodFlags(t *testing.T) {
	tried := 0
	for page, text := range manual(t) {
		for _, example := range otherExample.FindAllStringSubmatch(text, -1) {
			out, err := exec.CommandContext(t.Context(), binary, append(strings.Fields(example[1]), "--help")...).CombinedOutput()
			if tried++; err != nil {
				t.Errorf("%s: %s: %v\n%s", page, example[0], err, out)
			}
		}
	}
	if tried == 0 {
		t.Error("no examples were found")
	}
}

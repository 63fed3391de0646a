package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestMedian(t *testing.T) {
	for want, times := range map[float64][]float64{5: {5}, 2: {9, 1, 2}, 3: {100, 2, 4, 1}} {
		var c contender
		for _, seconds := range times {
			c.runs = append(c.runs, run{usage: usage{Seconds: seconds}})
		}
		if got := c.seconds(); got != want {
			t.Errorf("the median of %v is %v", times, got)
		}
	}
}

func TestVerdictsAroundTheBound(t *testing.T) {
	for relation, want := range map[relation]string{
		atLeast: "missed met met", atMost: "met met missed", above: "missed missed met", under: "met missed missed",
	} {
		goal := target{relation, 4}
		if got := goal.verdict(3.999) + " " + goal.verdict(4) + " " + goal.verdict(4.001); got != want {
			t.Errorf("%s: %s", goal, got)
		}
	}
}

func TestTable(t *testing.T) {
	ratios := newTable("Ratios", "workload", "x")
	if text := ratios.markdown(); text != "" {
		t.Errorf("without rows: %q", text)
	}
	ratios.add(workload{shape: "road", edges: 1_600_000}.String(), "4.00×")
	ratios.note = "A note."
	want := `
## Ratios

| workload  | x     |
| ---       | ---   |
| road 1.6M | 4.00× |

A note.
`
	if got := ratios.markdown(); got != want {
		t.Error(got)
	}
}

func TestOptions(t *testing.T) {
	o, err := parseOptions(strings.Fields("-only road blocks -runs 5 small -only ears"))
	if err != nil || o.runs != 5 || !slices.Equal(o.suites, []string{"blocks", "small"}) {
		t.Errorf("%+v, %v", o, err)
	}
	if !o.wants("ears", "road") || o.wants("blocks", "road") || o.wants("ears", "social") {
		t.Errorf("-only is %v", o.only)
	}
	for _, line := range []string{"huge", "-runs 0", "-scale -1"} {
		if _, err := parseOptions(strings.Fields(line)); err == nil {
			t.Errorf("%s is accepted", line)
		}
	}
}

func answering(program string, count any) *contender {
	return &contender{program: program, job: "blocks", measure: func(_ context.Context, r *run) error {
		r.Summary = map[string]any{"blocks": count}
		return nil
	}}
}

func TestContendersAlternateAndAreLogged(t *testing.T) {
	b := &bench{options: options{dir: t.TempDir()}}
	if err := b.inTurn(t.Context(), 2, answering("ours", 7.0), answering("peer", 7.0)); err != nil {
		t.Fatal(err)
	}
	log, err := os.ReadFile(filepath.Join(b.dir, logName))
	if err != nil {
		t.Fatal(err)
	}
	var order []string
	for line := range strings.Lines(string(log)) {
		var r run
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		order = append(order, r.Program)
	}
	if !slices.Equal(order, []string{"ours", "peer", "ours", "peer"}) {
		t.Error(order)
	}
}

func TestAWrongOrMissingCountFails(t *testing.T) {
	b := &bench{options: options{dir: t.TempDir()}}
	for count, phrase := range map[any]string{8.0: "counts 7, but peer blocks counts 8", nil: "no count"} {
		err := b.inTurn(t.Context(), 1, answering("ours", 7.0), answering("peer", count))
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("with %v: %v", count, err)
		}
	}
}

func TestAMissingPeerSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	b := &bench{options: options{dir: t.TempDir(), python: "python3"}}
	if _, err := b.duckDB(t.Context(), workload{}); err == nil || !strings.Contains(err.Error(), "install nodejs npm") {
		t.Errorf("DuckDB: %v", err)
	}
	if _, err := b.inMemory(t.Context(), "igraph", "blocks", workload{}); err == nil || !strings.Contains(err.Error(), "python3-igraph") {
		t.Errorf("igraph: %v", err)
	}
}

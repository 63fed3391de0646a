package pipeline

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

// deltaSpec finds the components of one path, of so many vertices.
func (s sandbox) deltaSpec(output string, vertices int) Spec {
	name := fmt.Sprint("path", vertices, ".csv")
	if _, err := os.Stat(s.path(name)); err != nil {
		text := "src,dst\n"
		for v := 1; v < vertices; v++ {
			text += fmt.Sprintf("%d,%d\n", v-1, v)
		}
		s.file(name, text)
	}
	spec := s.spec(output, 0, s.path(name))
	spec.OutputFormat, spec.Overwrite = "delta", true
	return spec
}

// latest is what a reader of a Delta table finds, whatever the state of the result around it.
func (s sandbox) latest(spec Spec, table string) string {
	s.Helper()
	stores := new(store.Stores)
	folder, _ := stores.OpenURL(s.Context(), filepath.Join(spec.Output, table))
	snapshot, err := lake.Output{Folder: folder}.Latest(s.Context())
	if err == nil {
		err = snapshot.Measure(s.Context(), stores)
	}
	if err != nil {
		s.Fatal(err)
	}
	var rows int64
	for _, f := range snapshot.Files {
		rows += f.Part.Rows
	}
	return fmt.Sprintf("%d rows at version %s", rows, snapshot.Version)
}

func (s sandbox) expectLatest(spec Spec, rows, version int) {
	s.Helper()
	got := s.latest(spec, "components") + ", " + s.latest(spec, "sizes")
	if want := fmt.Sprintf("%d rows at version %d, 1 rows at version %[2]d", rows, version); got != want {
		s.Fatalf("the tables have %s, want %s", got, want)
	}
	s.expectVerdict(spec, "")
}

func (s sandbox) expectVerdict(spec Spec, evidence string) {
	s.Helper()
	verdict, err := new(Host).Verify(s.Context(), spec.Output, VerifyOptions{})
	if err != nil || verdict.OK != (evidence == "") || !strings.Contains(verdict.Evidence, evidence) {
		s.Fatalf("the verdict is %+v: %v", verdict, err)
	}
}

func TestDeltaOutputSurvivesACrashAtEveryWrite(t *testing.T) {
	s := newSandbox(t)
	for n := 0; ; n++ {
		spec := s.deltaSpec(fmt.Sprint("out", n), 3)
		s.run(s.deltaSpec(fmt.Sprint("out", n), 2))
		var publishing atomic.Bool
		_, err := s.try(spec, crashAt(n, func(request, path string) bool {
			publishing.CompareAndSwap(false, request == "commit" && strings.HasSuffix(path, "_publishing.json"))
			return publishing.Load() && changesOutput(request, path)
		}))
		if got := s.latest(spec, "components"); got != "2 rows at version 0" && got != "3 rows at version 1" {
			t.Fatalf("after %d writes, a reader finds %s", n, got)
		}
		s.run(spec)
		if s.expectLatest(spec, 3, 1); err == nil {
			if n < 8 {
				t.Errorf("publishing took only %d writes", n)
			}
			return
		}
	}
}

// atCommit runs a job, and does something just before its first try at a commit to components.
func (s sandbox) atCommit(spec Spec, meanwhile func()) error {
	var done atomic.Bool
	_, err := s.try(spec, func(request, path string) error {
		if request == "commit" && strings.Contains(path, "/components/_delta_log/") && !done.Swap(true) {
			meanwhile()
		}
		return nil
	})
	if !done.Load() {
		s.Fatalf("the job made no commit: %v", err)
	}
	return err
}

func TestDeltaOutputFollowsAnotherWritersCommit(t *testing.T) {
	s := newSandbox(t)
	spec := s.deltaSpec("out", 3)
	s.run(s.deltaSpec("out", 2))
	if err := s.atCommit(spec, func() { s.commit("out/components", 1, s.add("out/components", "part-theirs.parquet", 7)) }); err != nil {
		t.Fatal(err)
	}
	if got := s.latest(spec, "components"); got != "3 rows at version 2" {
		t.Fatalf("the table has %s", got)
	}
	s.expectVerdict(spec, "")
	s.commit("out/components", 3, s.add("out/components", "part-more.parquet", 7))
	s.expectVerdict(spec, "part-more.parquet is in the Delta table")

	spec.OutputFormat = "parquet"
	s.refuses(spec, "deletes only what it wrote")
	s.commit("out/components", 4, `{"protocol":{"minReaderVersion":1,"minWriterVersion":7,"writerFeatures":["rowTracking"]}}`)
	s.refuses(s.deltaSpec("out", 4), "rowTracking")
	s.commit("theirs/sizes", 0, s.add("theirs/sizes", "a", 1))
	s.refuses(s.deltaSpec("theirs", 2), "did not make")

	s.run(s.deltaSpec("newer", 2))
	const first = "newer/sizes/_delta_log/00000000000000000000.json"
	log, err := os.ReadFile(s.path(first))
	if err != nil {
		t.Fatal(err)
	}
	s.file(first, strings.Replace(string(log), `"cgmjob.formatVersion":"1"`, `"cgmjob.formatVersion":"2"`, 1))
	s.refuses(s.deltaSpec("newer", 3), "upgrade it")
}

// While one publisher stalls at its commit, its swap is finished for it, and the result replaced.
func TestAStalledCommitCannotHarmALaterResult(t *testing.T) {
	s := newSandbox(t)
	for _, format := range []string{"delta", "csv"} {
		stalled, later := s.deltaSpec(format, 2), s.deltaSpec(format, 3)
		stalled.Overwrite, later.OutputFormat = false, format
		output, _ := new(store.Stores).OpenURL(t.Context(), stalled.Output)
		resolved, _ := stalled.Resolve()
		_ = s.atCommit(stalled, func() {
			err := results.Recover(t.Context(), output, resolved.ID())
			if _, failed := s.try(later, nil); err != nil || failed != nil {
				t.Error(err, failed)
			}
		})
		if format == "delta" {
			s.expectLatest(later, 3, 1)
		} else if _, err := os.Stat(later.Output + "/components/_delta_log"); err == nil {
			t.Error("a log was left beside the CSV parts")
		}
	}
}

func TestOverwritingChangesTheFormatAndTheJob(t *testing.T) {
	s := newSandbox(t)
	spec := s.deltaSpec("out", 2)
	spec.OutputFormat = "csv"
	s.run(spec)
	s.run(s.deltaSpec("out", 3))
	next := s.deltaSpec("out", 4)
	next.Previous = next.Output
	s.run(next)
	if got := s.latest(spec, "components"); got != "4 rows at version 1" || len(filesUnder(spec.Output+"/components")) != 4 {
		t.Fatalf("the table has %s, in %q", got, filesUnder(spec.Output))
	}
	s.run(spec)
	want := []string{"_SUCCESS", "_report.json", "components/part-00000.csv", "sizes/part-00000.csv"}
	if _, err := os.Stat(spec.Output + "/sizes/_delta_log"); err == nil || !slices.Equal(filesUnder(spec.Output), want) {
		t.Fatalf("these are left: %q", filesUnder(spec.Output))
	}
	s.run(s.deltaSpec("out", 3))
	spec.Job, spec.OutputFormat = "forest", "delta"
	if s.run(spec); len(filesUnder(spec.Output)) != 4 {
		t.Fatalf("these are left: %q", filesUnder(spec.Output))
	}
	if err := os.RemoveAll(spec.Output + "/forest/_delta_log"); err != nil {
		t.Fatal(err)
	}
	s.expectVerdict(spec, "gap")
	s.run(spec)
	s.expectVerdict(spec, "")
	spec.OutputFormat, spec.Compression = "csv", "zstd"
	s.refuses(spec, "--compression")
}

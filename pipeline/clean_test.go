package pipeline

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cgmjob/cgmjob/pipeline/internal/holder"
)

// clean requires that every folder found is kept for a reason, or with "" that none is.
func (s sandbox) clean(options CleanOptions, folders int, reason string) {
	s.Helper()
	found, err := new(Host).Clean(s.Context(), s.folder, options)
	if err != nil || len(found) != folders {
		s.Errorf("found %+v, want %d folders: %v", found, folders, err)
	}
	for _, left := range found {
		if !strings.Contains(left.Kept, reason) || reason == "" && left.Kept != "" {
			s.Errorf("%s: kept because %q, want %q", left.URL, left.Kept, reason)
		}
	}
}

// age makes every file older, or those with a suffix.
func (s sandbox) age(by time.Duration, suffix ...string) {
	for _, name := range filesUnder(s.folder) {
		if !strings.HasSuffix(name, strings.Join(suffix, "")) {
			continue
		}
		if err := os.Chtimes(s.path(name), time.Time{}, time.Now().Add(-by)); err != nil {
			s.Fatal(err)
		}
	}
}

func TestCleanSparesARunningJobAndRemovesAFailedOne(t *testing.T) {
	s := newSandbox(t)
	spec := s.spec("out", 0, s.file("edges.csv", "src,dst\n1,2\n"))
	spec.Work = s.path("scratch")
	s.file("components-0123456789abcdef/components/part-00000.csv", "a result named after a job")
	before := filesUnder(s.folder)
	var once sync.Once
	_, err := s.try(spec, func(request, path string) error {
		if commitsARound(request, path) {
			once.Do(func() { s.clean(CleanOptions{}, 2, "it is running") })
			return errCrash
		}
		return nil
	})
	if !errors.Is(err, errCrash) {
		t.Fatal(err)
	}
	s.clean(CleanOptions{OlderThan: time.Hour}, 2, "can be resumed")
	s.clean(CleanOptions{DryRun: true}, 2, "")
	s.age(2 * time.Hour)
	s.clean(CleanOptions{OlderThan: time.Hour}, 2, "")
	if after := filesUnder(s.folder); !slices.Equal(after, before) {
		t.Errorf("%v are left of %v", after, before)
	}
}

func TestCleanKeepsWhatItCannotRuleOut(t *testing.T) {
	const work, staging = "out/_work/tree-0123456789abcdef/", "out/_staging/tree-0123456789abcdef/"
	s := newSandbox(t)
	for name, reason := range map[string]string{"probe": "may be starting", holder.ProcessName: "on elsewhere"} {
		s.file(work+name, `{"machine": "elsewhere", "pid": 1}`)
		s.clean(CleanOptions{}, 1, reason)
		s.age(time.Hour)
		s.clean(CleanOptions{}, 1, "")
	}

	later := s.file(work+holder.ProcessName, `{"format_version": 2, "pid": "1"}`)
	s.age(time.Hour)
	s.clean(CleanOptions{}, 1, "a later release")
	if err := os.RemoveAll(filepath.Dir(later)); err != nil {
		t.Fatal(err)
	}

	answer := func(running bool, err error) CleanOptions {
		return CleanOptions{Running: func(context.Context, Workflow) (bool, error) { return running, err }}
	}
	s.file(staging+holder.WorkflowName, `{"id": "nightly"}`)
	s.age(1000 * time.Hour)
	s.clean(CleanOptions{}, 1, "no connection")
	s.clean(answer(false, errors.New("unreachable")), 1, "unreachable")
	s.clean(answer(true, nil), 1, "as nightly")
	swap := s.file("out/_publishing.json", "{}")
	s.clean(answer(false, nil), 1, "half published")
	if err := os.Remove(swap); err != nil {
		t.Fatal(err)
	}
	s.clean(answer(false, nil), 1, "")
}

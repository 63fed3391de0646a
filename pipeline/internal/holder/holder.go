// Package holder records who is running a job, and lets only one do so at a time.
package holder

import (
	"context"
	"encoding/json"
	"sync"
	"time"

	"github.com/cgmjob/cgmjob/internal/retry"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
	"github.com/cgmjob/cgmjob/pipeline/internal/site"
)

// A job's work folder and its staging folder each say who is using them, so that clean
// can leave them alone. A process and a workflow may run the same job, so each has its own file.
const (
	ProcessName  = "process.json"
	WorkflowName = "workflow.json"
	// Renewal is how often a process writes its file again.
	Renewal = time.Minute
	// MarkVersion stamps both files. The first release's have no stamp, and the same form.
	MarkVersion = 1
)

// Stamp is the part of those files that every release can read.
type Stamp struct {
	FormatVersion int `json:"format_version"`
}

// Workflow is the Temporal workflow that runs a job on a fleet.
type Workflow struct {
	ID        string `json:"id"`
	Namespace string `json:"namespace"`
	// NamespaceID tells namespaces of the same name on two servers apart. It may be unknown.
	NamespaceID string `json:"namespace_id,omitempty"`
}

// is allows for a NamespaceID that one of the two does not know.
func (w Workflow) is(other Workflow) bool {
	return w.ID == other.ID && w.Namespace == other.Namespace &&
		(w.NamespaceID == other.NamespaceID || w.NamespaceID == "" || other.NamespaceID == "")
}

// Hold records that a workflow runs a planned job.
func Hold(ctx context.Context, stores *store.Stores, place site.Place, workflow Workflow) error {
	return mark(ctx, stores, place, WorkflowName, struct {
		Stamp
		Workflow
	}{Stamp{MarkVersion}, workflow})
}

func mark(ctx context.Context, stores *store.Stores, place site.Place, name string, holder any) error {
	s, err := site.Open(ctx, stores, place)
	if err != nil {
		return err
	}
	content, err := json.Marshal(holder)
	if err != nil {
		return err
	}
	if err := s.Work.Put(ctx, name, content, store.Scratch); err != nil {
		return err
	}
	return s.Output.Sub(results.StagingFolder(place.JobID)).Put(ctx, name, content, store.Scratch)
}

// WhileHeld runs a job in the name of this process.
func WhileHeld(ctx context.Context, stores *store.Stores, place site.Place, run func() error) error {
	self := struct {
		Stamp
		Process
	}{Stamp{MarkVersion}, thisProcess()}
	if err := retry.Do(ctx, func() error { return mark(ctx, stores, place, ProcessName, self) }); err != nil {
		return err
	}
	done := make(chan struct{})
	var renewing sync.WaitGroup
	renewing.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(Renewal):
				attempt, cancel := context.WithTimeout(ctx, Renewal)
				_ = mark(attempt, stores, place, ProcessName, self) // The file stays fresh through several failures.
				cancel()
			}
		}
	})
	err := run()
	close(done)
	renewing.Wait()
	if err != nil {
		last, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
		defer cancel()
		self.Ended = true
		_ = mark(last, stores, place, ProcessName, self) // Otherwise the file goes stale.
	}
	return err
}

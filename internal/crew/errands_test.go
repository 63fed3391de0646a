package crew

import (
	"context"
	"errors"
	"testing"
)

func TestATaskFailsIfItsErrandDoes(t *testing.T) {
	ctx, errands := New(2, 1<<20).WithErrands(t.Context())
	failure, begun := errors.New("the disk is full"), make(chan struct{})
	// The errand cannot end until Leave has returned.
	if err := Leave(ctx, func() error { <-begun; return failure }); err != nil {
		t.Fatal(err)
	}
	close(begun)
	if err := errands.Wait(); !errors.Is(err, failure) {
		t.Errorf("Wait gave %v", err)
	}
}

func TestACrewHasOneErrandForEachSlot(t *testing.T) {
	crew, release := New(1, 1<<20), make(chan struct{})
	first, running := crew.WithErrands(t.Context())
	if err := Leave(first, func() error { <-release; return nil }); err != nil {
		t.Fatal(err)
	}
	if crew.errands.free.TryAcquire(1) {
		t.Fatal("there is room for a second errand")
	}
	cancelled, cancel := context.WithCancel(t.Context())
	second, waiting := crew.WithErrands(cancelled)
	cancel()
	if err := Leave(second, func() error { return errors.New("it ran") }); !errors.Is(err, context.Canceled) {
		t.Errorf("Leave gave %v", err)
	}
	close(release)
	if err := errors.Join(running.Wait(), waiting.Wait()); err != nil || !crew.errands.free.TryAcquire(1) {
		t.Errorf("the errand's place was not given back: %v", err)
	}
}

package activities

import (
	"context"
	"errors"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/temporal"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/internal/wire"
)

// With the doubling pause, maxFaults gives a failing store about ten minutes.
const (
	maxFaults    = 25
	firstPause   = 250 * time.Millisecond
	longestPause = 30 * time.Second
)

var errStalled = errors.New("the task stopped moving: a store does not answer")

// waiting is a job's lease in other hands. The wait is on the server, since the holder may need this slot.
type waiting struct{ error }

// longestWait is the longest time between two looks at such a lease.
const longestWait = 8 * time.Second

// record is what an activity's attempts tell the next one, in their heartbeats.
//
// Temporal counts every attempt against a retry policy, and a retry by the workflow would lengthen
// its history. So the policy has no limit, and the attempts count the faults themselves.
type record struct {
	// Excused is how many attempts ended with nothing gone wrong.
	Excused  int      `json:"excused,omitempty"`
	Refusals refusals `json:"refusals,omitzero"`
}

// attempt is try for an operation that needs a slot throughout.
func (a activities) attempt(ctx context.Context, operation func(context.Context) error) error {
	return a.try(ctx, a.intake.inSlot(operation))
}

// try runs an activity's operation once, and tells Temporal whether and when to offer it again.
func (a activities) try(ctx context.Context, operation admitted) error {
	var past record
	if activity.HasHeartbeatDetails(ctx) {
		_ = activity.GetHeartbeatDetails(ctx, &past) // Without them, every attempt counts as a fault.
	}
	faults := int(activity.GetInfo(ctx).Attempt) - 1 - past.Excused
	if faults >= maxFaults {
		return wire.EncodeFailure(fault.Permanentf("a task was tried %d times, and its last worker died or stopped answering", faults))
	}
	watched, watch := store.Watched(ctx)
	err := beating(watched, past, watch.Moving, func(ctx context.Context) error { return a.intake.run(ctx, operation) })
	if isRefusal(err) && ctx.Err() == nil {
		return a.handBack(ctx, past, err)
	}
	a.intake.pace(false)
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err() // Whatever else it ran into, it was told to stop.
	case errors.Is(err, errNoSlot), errors.Is(err, errHasCopy):
		return past.excuse(ctx, protocol.NoSlot, err, time.Millisecond)
	case errors.As(err, new(waiting)):
		return past.excuse(ctx, protocol.Waiting, err, min(firstPause<<min(past.Excused, maxFaults), longestWait))
	case fault.KindOf(err) == fault.Transient && faults+1 == maxFaults:
		err = fault.Mark(fault.Permanent, err)
	}
	failure := wire.EncodeFailure(err)
	if final := new(temporal.ApplicationError); errors.As(failure, &final) {
		return failure
	}
	return temporal.NewApplicationErrorWithOptions(err.Error(), "", temporal.ApplicationErrorOptions{NextRetryDelay: min(firstPause<<faults, longestPause)})
}

// excuse asks for another attempt after a pause, without counting this one as a fault.
func (r record) excuse(ctx context.Context, failureType string, cause error, pause time.Duration) error {
	r.Excused++
	activity.RecordHeartbeat(ctx, r)
	return temporal.NewApplicationErrorWithOptions(cause.Error(), failureType, temporal.ApplicationErrorOptions{
		NextRetryDelay: pause, Category: temporal.ApplicationErrorCategoryBenign,
	})
}

// beating runs an operation with heartbeats, by which Temporal notices a dead worker and the
// worker notices a cancelled job. They end if the operation is stuck in a store, so that another
// worker gets the task even if this one can never be interrupted.
func beating(ctx context.Context, past record, moving func() bool, operation func(context.Context) error) error {
	watched, stop := context.WithCancelCause(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		// Temporal Cloud bills each heartbeat, so a short task sends none.
		ticker := time.NewTicker(max(activity.GetInfo(ctx).HeartbeatTimeout, time.Second) / 2)
		defer ticker.Stop()
		for {
			select {
			case <-watched.Done():
				return
			case <-ticker.C:
			}
			if !moving() {
				stop(errStalled)
				return
			}
			activity.RecordHeartbeat(ctx, past)
		}
	}()
	defer func() {
		stop(nil)
		<-stopped
	}()
	err := operation(watched)
	if err != nil && errors.Is(context.Cause(watched), errStalled) {
		return errStalled
	}
	return err
}

package activities

import (
	"context"
	"errors"
	"sync"
	"time"

	"go.temporal.io/sdk/worker"

	"github.com/cgmjob/cgmjob/internal/crew"
)

const (
	// slotWait is how long a task that arrived at a full process waits before it goes back to its queue.
	slotWait = 5 * time.Second
	// A worker that keeps handing tasks back rests between polls, for twice as long each time.
	shortestRest = 50 * time.Millisecond
	longestRest  = time.Second
)

var errNoSlot = errors.New("the worker has no free slot")

// intake decides when one task queue is polled.
//
// The SDK reserves a slot before it polls, and a poll may last a minute. If queues drew those
// reservations from one pool, an empty queue would starve the others. So each may poll while the
// process has room, and a task takes its ticket on arrival. A nil *intake bounds nothing.
type intake struct {
	worker.SlotSupplier // this queue's reservations
	*process

	mutex     sync.Mutex
	rest      time.Duration
	restUntil time.Time
	// released counts the spares that have ended. Each gave up its reservation, which the SDK is about to release.
	released int
}

type tuner struct {
	worker.WorkerTuner
	intake *intake
}

func (t tuner) GetActivityTaskSlotSupplier() worker.SlotSupplier { return t.intake }

func newIntake(shared *process) (*intake, worker.WorkerTuner, error) {
	fixed, err := worker.NewFixedSizeTuner(worker.FixedSizeTunerOptions{NumActivitySlots: shared.slots()})
	if err != nil {
		return nil, nil, err
	}
	in := &intake{SlotSupplier: fixed.GetActivityTaskSlotSupplier(), process: shared}
	return in, tuner{fixed, in}, nil
}

// ReserveSlot implements worker.SlotSupplier.
func (in *intake) ReserveSlot(ctx context.Context, info worker.SlotReservationInfo) (*worker.SlotPermit, error) {
	permit, err := in.SlotSupplier.ReserveSlot(ctx, info)
	if err != nil {
		return nil, err
	}
	// If the worker stops meanwhile, the SDK releases the permit unused.
	select {
	case <-ctx.Done():
	case <-time.After(in.resting()):
	}
	select {
	case <-ctx.Done():
	case in.tickets <- struct{}{}:
		<-in.tickets
	}
	return permit, nil
}

// TryReserveSlot implements worker.SlotSupplier, for tasks that a workflow offers its own worker first.
func (in *intake) TryReserveSlot(info worker.SlotReservationInfo) *worker.SlotPermit {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if in.rest > 0 || len(in.tickets) == in.slots() {
		return nil
	}
	return in.SlotSupplier.TryReserveSlot(info)
}

// ReleaseSlot implements worker.SlotSupplier.
func (in *intake) ReleaseSlot(info worker.SlotReleaseInfo) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if in.released > 0 {
		in.released--
	} else {
		in.SlotSupplier.ReleaseSlot(info)
	}
}

// admitted is an activity's operation. It calls makeRoom, once at most, to let the process take another activity.
type admitted func(ctx context.Context, makeRoom func()) error

// run runs an operation with one of the process's tickets.
func (in *intake) run(ctx context.Context, operation admitted) error {
	if in == nil {
		return operation(ctx, nil)
	}
	select {
	case in.tickets <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(slotWait):
		return errNoSlot
	}
	spare := false
	defer func() {
		in.mutex.Lock()
		defer in.mutex.Unlock()
		if spare {
			in.released++
		} else {
			<-in.tickets
		}
	}()
	return operation(ctx, func() {
		spare = true
		<-in.tickets
		in.SlotSupplier.ReleaseSlot(nil)
	})
}

// inSlot makes an operation hold one of the crew's slots from start to end, since it may need a whole budget.
func (in *intake) inSlot(operation func(context.Context) error) admitted {
	return func(ctx context.Context, _ func()) error {
		if in != nil {
			slots := in.crewFor(0).Slots
			if err := slots.Take(ctx, 1); err != nil {
				return err
			}
			defer slots.Give(1)
		}
		return operation(ctx)
	}
}

// asTask runs a task in the process's crew, as a spare if its work is in a bucket and it may be one.
func (in *intake) asTask(ctx context.Context, round roundPayload, index int, remote bool, makeRoom func(), task func(context.Context) error) error {
	if in == nil {
		return task(ctx)
	}
	if end, spare := in.takeSpare(round, index); spare {
		defer end()
		makeRoom()
	}
	start := time.Now()
	err := task(crew.With(ctx, in.crewFor(round.Round.Memory)))
	if err == nil && remote {
		in.note(round, time.Since(start))
	}
	return err
}

func (in *intake) resting() time.Duration {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	return time.Until(in.restUntil)
}

// pace slows polling after a task was left to other workers, and restores it after any other. An
// idle worker would otherwise win every poll, and keep the whole backlog going round.
func (in *intake) pace(leftToOthers bool) {
	if in == nil {
		return
	}
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if in.rest = min(max(2*in.rest, shortestRest), longestRest); !leftToOthers {
		in.rest = 0
	}
	in.restUntil = time.Now().Add(in.rest)
}

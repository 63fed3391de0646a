package activities

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cgmjob/cgmjob/internal/crew"
)

func TestQueuesShareTheSlotsAndAnEmptyOneStarvesNoOther(t *testing.T) {
	shared := newProcess(2)
	var running, most atomic.Int32
	var pollers sync.WaitGroup
	for queue := range 4 {
		in, _, err := newIntake(shared)
		if err != nil {
			t.Fatal(err)
		}
		for range shared.slots() {
			// The reservation is never released, as during a long poll of an empty queue.
			if _, err := in.ReserveSlot(t.Context(), nil); err != nil {
				t.Fatal(err)
			}
			pollers.Go(func() {
				for range 20 * queue {
					_ = in.run(t.Context(), func(context.Context, func()) error {
						if now := running.Add(1); now > 2 {
							most.Store(now)
						}
						time.Sleep(100 * time.Microsecond)
						running.Add(-1)
						return nil
					})
				}
			})
		}
	}
	if pollers.Wait(); most.Load() > 0 {
		t.Errorf("%d tasks ran at once", most.Load())
	}
}

func TestAFullOrRefusingWorkerLeavesTasksOnTheServer(t *testing.T) {
	shared := newProcess(1)
	in, _, err := newIntake(shared)
	if err != nil {
		t.Fatal(err)
	}
	var offers []bool
	try := func() {
		permit := in.TryReserveSlot(nil)
		if offers = append(offers, permit != nil); permit != nil {
			in.ReleaseSlot(nil)
		}
	}
	try()
	shared.tickets <- struct{}{}
	try()
	<-shared.tickets
	for range 10 {
		in.pace(true)
	}
	try()
	rest := in.rest
	in.pace(false)
	try()
	if fmt.Sprint(offers) != "[true false false true]" || rest != longestRest || in.resting() > 0 {
		t.Errorf("it took offers %v, and rested for %v", offers, rest)
	}
}

func TestOnlyBriefTasksThatOthersFollowBecomeSpares(t *testing.T) {
	round := roundPayload{Slots: 6}
	round.Round.Tasks = 100
	for _, c := range []struct {
		took          time.Duration
		index, spares int
	}{
		{0, 10, 0}, {2 * briefTask, 10, 0}, {briefTask / 4, 10, 8}, {time.Microsecond, 10, crew.Spare},
		{briefTask / 4, 94, 8}, {briefTask / 4, 95, 0}, // The other workers have four slots.
	} {
		p, spares := newProcess(2), 0
		if c.took > 0 {
			p.note(round, c.took)
		}
		for range 100 {
			if _, ok := p.takeSpare(round, c.index); ok {
				spares++
			}
		}
		if spares != c.spares {
			t.Errorf("%+v: %d spares", c, spares)
		}
	}
}

func TestASpareMakesRoomForOneMoreTaskAndNoMoreSteps(t *testing.T) {
	in, _, err := newIntake(newProcess(1))
	if err != nil {
		t.Fatal(err)
	}
	var round roundPayload
	round.Round.Tasks, round.Round.Memory = 10, 1<<24
	in.note(round, time.Millisecond)
	requireRoom := func(when string) {
		if in.TryReserveSlot(nil) == nil || in.TryReserveSlot(nil) != nil {
			t.Fatalf("%s, the worker does not take exactly one task", when)
		}
	}
	requireRoom("at first")
	err = in.run(t.Context(), func(ctx context.Context, makeRoom func()) error {
		return in.asTask(ctx, round, 0, true, makeRoom, func(ctx context.Context) error {
			requireRoom("beside a spare")
			defer in.ReleaseSlot(nil)
			slots := crew.Of(ctx, 0).Slots
			if err := slots.Take(ctx, 1); err != nil {
				return err
			}
			defer slots.Give(1)
			in.crewFor(1 << 30)
			soon, cancel := context.WithTimeout(ctx, 10*time.Millisecond)
			defer cancel()
			if in.run(soon, in.inSlot(func(context.Context) error { return nil })) == nil {
				t.Error("a seal ran beside the step in the only slot")
			}
			return nil
		})
	})
	if in.ReleaseSlot(nil); err != nil {
		t.Fatal(err)
	}
	requireRoom("after the spare")
}

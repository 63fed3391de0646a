// Package local runs a machine's rounds on goroutines in this process.
//
// To run a whole job so, use pipeline.Run. To test a driver, use package partitiontest.
package local

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cgmjob/cgmjob/internal/crew"
	"github.com/cgmjob/cgmjob/internal/retry"
	"github.com/cgmjob/cgmjob/partition"
)

// Runner is a [partition.Runner] for one call of [partition.Drive]. Make a new one for each call:
// once a round is not in the journal, it stops looking there. It retries failures that may pass.
type Runner struct {
	// Context stops the rounds when it ends, and is the parent of each task's. It must not be nil.
	Context context.Context
	// Work is where the rounds are stored.
	Work partition.Work
	// Parallel is the most tasks that run at once, each with its own budget. The default is 1.
	// In a bucket, others meanwhile fetch their input or finish their uploads.
	Parallel int
	// Observe, if set, hears when a round starts and whenever a task ends, one call at a time.
	Observe func(round partition.Round, tasksDone int)

	caughtUp bool // with the rounds that an earlier run committed
	cache    *crew.Cache
}

// Run recalls a round, or else runs its tasks and seals it. The first task to fail cancels the others.
func (r *Runner) Run(round partition.Round) (outcome partition.Outcome, err error) {
	if !r.caughtUp {
		var found bool
		err = retry.Do(r.Context, func() (err error) {
			outcome, found, err = r.Work.Recall(r.Context, round)
			return err
		})
		if found || err != nil {
			return outcome, err
		}
		r.caughtUp = true
	}
	start := time.Now()
	receipts, err := r.runTasks(round)
	if err != nil {
		return outcome, err
	}
	took := time.Since(start)
	err = retry.Do(r.Context, func() (err error) {
		outcome, err = r.Work.Seal(r.Context, round, receipts, took)
		return err
	})
	return outcome, err
}

func (r *Runner) runTasks(round partition.Round) ([]partition.Receipt, error) {
	var mutex sync.Mutex
	done := -1
	advance := func() {
		mutex.Lock()
		defer mutex.Unlock()
		if done++; r.Observe != nil {
			r.Observe(round, done)
		}
	}
	advance()
	receipts := make([]partition.Receipt, round.Tasks)
	slots := max(r.Parallel, 1)
	if r.cache == nil {
		r.cache = crew.NewCache(slots)
	}
	group, ctx := errgroup.WithContext(crew.With(crew.WithCache(r.Context, r.cache), crew.New(slots, round.Memory)))
	// On a disk, a task waits without a slot only for its errands.
	if group.SetLimit(2 * slots); r.Work.Remote() {
		group.SetLimit(slots + crew.Spare)
	}
	for index := range round.Tasks {
		group.Go(func() error {
			err := retry.Do(ctx, func() (err error) {
				receipts[index], err = r.Work.RunTask(ctx, round, index)
				return err
			})
			if err == nil {
				advance()
			}
			return err
		})
	}
	return receipts, group.Wait()
}

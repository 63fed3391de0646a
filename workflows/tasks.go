package workflows

import (
	"slices"
	"time"

	"go.temporal.io/sdk/workflow"

	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/partition"
)

// race is the tasks of one workflow, and the second copies of its stragglers.
//
// A workflow does not hear when an activity starts, only when it ends. So it looks for silence: if
// few tasks are left and none ends for much longer than a task takes, those are stragglers. Each
// gets one more copy, and the first receipt counts. The loser wrote under names of its own.
type race struct {
	shard
	calls    *pacer
	selector workflow.Selector
	receipts []partition.Receipt
	// stop cancels a task's copies. It is nil once the task has ended.
	stop    []workflow.CancelFunc
	took    []time.Duration // by the tasks that have ended
	lastEnd time.Time
	err     error
	done    *int
}

func (s shard) runTasks(ctx workflow.Context, calls *pacer, done *int) ([]partition.Receipt, error) {
	r := &race{
		shard: s, calls: calls, selector: workflow.NewSelector(ctx), done: done,
		receipts: make([]partition.Receipt, s.Count), stop: make([]workflow.CancelFunc, s.Count),
	}
	contexts := make([]workflow.Context, s.Count)
	for i := range contexts {
		contexts[i], r.stop[i] = workflow.WithCancel(withActivityOptions(ctx))
	}
	r.launch(ctx, contexts)
	// The last quarter may be copied, or the last task of two or three. One alone has nothing to be compared with.
	r.awaitUntil(ctx, max(s.Count-max(s.Count/4, 1), 1))
	if r.unfinished() && r.awaitSilence(ctx) {
		workflow.GetMetricsHandler(ctx).Counter("cgmjob_second_copies").Inc(int64(s.Count - len(r.took)))
		r.launch(ctx, contexts)
	}
	r.awaitUntil(ctx, s.Count)
	return r.receipts, r.err
}

func (r *race) unfinished() bool { return r.err == nil && len(r.took) < r.Count }

// launch starts a copy of each task that has not ended.
func (r *race) launch(ctx workflow.Context, contexts []workflow.Context) {
	for i := range contexts {
		if r.stop[i] == nil {
			continue
		}
		if r.err = r.calls.wait(ctx); r.err != nil {
			return
		}
		r.selector.AddFuture(workflow.ExecuteActivity(contexts[i], protocol.Task, r.Round, r.First+i), func(task workflow.Future) {
			r.end(ctx, i, task)
		})
	}
}

func (r *race) end(ctx workflow.Context, i int, task workflow.Future) {
	if r.stop[i] == nil {
		return // The other copy won.
	}
	var finished taskResult
	r.err = wire.DecodeFailure(task.Get(ctx, &finished))
	r.stop[i]()
	r.stop[i], r.receipts[i], r.took, r.lastEnd = nil, finished.Receipt, append(r.took, finished.Took), workflow.Now(ctx)
	*r.done++
}

func (r *race) awaitUntil(ctx workflow.Context, ended int) {
	for r.err == nil && len(r.took) < ended {
		r.selector.Select(ctx)
	}
}

// awaitSilence reports whether the tasks that are left fall silent before they have all ended. It
// sets a new timer only when one has fired, since Temporal Cloud bills each.
func (r *race) awaitSilence(ctx workflow.Context) bool {
	// A worker that has died loses its tasks sooner than this, so those get no copy on top of their retry.
	patience := max(2*slices.Sorted(slices.Values(r.took))[len(r.took)/2], r.Round.Heartbeat*3/2)
	for r.unfinished() {
		left, fired := r.lastEnd.Add(patience).Sub(workflow.Now(ctx)), false
		if left <= 0 {
			return true
		}
		r.selector.AddFuture(workflow.NewTimer(ctx, left), func(timer workflow.Future) { fired, r.err = true, timer.Get(ctx, nil) })
		for r.unfinished() && !fired {
			r.selector.Select(ctx)
		}
	}
	return false
}

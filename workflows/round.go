package workflows

import (
	"fmt"
	"time"

	"go.temporal.io/sdk/workflow"

	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline"
)

type (
	roundPayload = wire.Round[pipeline.Place, partition.Round]
	taskResult   = wire.Finished[partition.Receipt]
	sealPayload  = wire.Sealing[partition.Receipt]
)

// Temporal allows a workflow 2,000 pending activities or children, 51,200 events and 50 MB of history,
// and one message 4 MB. Each activity or child adds up to six events, and a copy of the round's arguments.
const (
	maxCalls      = 500
	maxCallBytes  = 8 << 20
	maxBurstBytes = 1 << 20
	callOverhead  = 1 << 10
)

// A job's tasks in the queue are limited, so that other jobs do not wait behind all of a wide round.
// The limit is a multiple of --tasks, since the fleet may have grown or been miscounted.
const (
	queuedPerSlot = 4
	leastQueued   = 2 * maxCalls
)

// isNarrow reports whether the driver runs a round's activities itself. A child workflow costs
// Temporal as much as a dozen tasks, which would be most of the time of a long loop of small rounds.
func isNarrow(round partition.Round) bool {
	const mostTasks, mostArgs = 8, 64 << 10
	return round.Loop.Lasting > 0 && round.Tasks <= mostTasks && len(round.Args) <= mostArgs
}

func runRound(ctx workflow.Context, in roundPayload) (outcome partition.Outcome, err error) {
	progress := pipeline.Progress{Round: in.Round.Number, Step: in.Round.Step, Tasks: in.Round.Tasks}
	if err := workflow.SetQueryHandler(ctx, progressQuery, func() (pipeline.Progress, error) { return progress, nil }); err != nil {
		return outcome, err
	}
	outcome, err = runAndSeal(ctx, in, &progress.TasksDone)
	return outcome, wire.EncodeFailure(err)
}

// runAndSeal runs a round's tasks, counts those that are done, and seals it.
func runAndSeal(ctx workflow.Context, in roundPayload, done *int) (outcome partition.Outcome, err error) {
	all, start := shard{Round: in, Count: in.Round.Tasks}, workflow.Now(ctx)
	all.Round.Round.Release, all.Round.Round.Loop.Save = nil, nil // Only the seal needs those.
	receipts, err := all.run(ctx, done)
	if err == nil {
		err = call(ctx, &outcome, protocol.Seal, in, sealPayload{Receipts: receipts, Took: workflow.Now(ctx).Sub(start)})
	}
	return outcome, err
}

// shard is some consecutive tasks of a round. If they are too many for one workflow, it divides
// them among children, which may do the same.
type shard struct {
	Round roundPayload `json:"round"`
	First int          `json:"first"`
	Count int          `json:"count"`
}

func runShard(ctx workflow.Context, s shard) ([]partition.Receipt, error) {
	receipts, err := s.run(ctx, new(int))
	return receipts, wire.EncodeFailure(err)
}

// run returns the tasks' receipts, or stops at the first task that fails for good. The others learn
// of it at their next heartbeat, since the workflow has then ended, and its children with it.
func (s shard) run(ctx workflow.Context, done *int) ([]partition.Receipt, error) {
	bytes := len(s.Round.Round.Args) + callOverhead
	calls := &pacer{burst: max(maxBurstBytes/bytes, 1)}
	most := min(maxCalls, max(maxCallBytes/bytes, 2))
	if s.Count <= most {
		return s.runTasks(ctx, calls, done)
	}
	return s.runChildren(ctx, min(ceilDiv(s.Count, most), most), calls, done)
}

func (s shard) runChildren(ctx workflow.Context, children int, calls *pacer, done *int) (receipts []partition.Receipt, err error) {
	atOnce := ceilDiv(max(queuedPerSlot*s.Round.Slots, leastQueued)*children, s.Count)
	receipts = make([]partition.Receipt, s.Count)
	selector, pending := workflow.NewSelector(ctx), 0
	for next := 0; err == nil && (next < children || pending > 0); {
		if next == children || pending == atOnce {
			selector.Select(ctx)
			continue
		}
		if err = calls.wait(ctx); err != nil {
			break
		}
		from, to := s.Count*next/children, s.Count*(next+1)/children
		selector.AddFuture(shard{s.Round, s.First + from, to - from}.start(ctx), func(child workflow.Future) {
			var theirs []partition.Receipt
			err = wire.DecodeFailure(child.Get(ctx, &theirs))
			*done += copy(receipts[from:to], theirs)
			pending--
		})
		next, pending = next+1, pending+1
	}
	return receipts, err
}

// start runs the shard as a child. Its id has the parent's run in it, because the shards of a run
// that failed end only some time after it.
func (s shard) start(ctx workflow.Context) workflow.Future {
	parent := workflow.GetInfo(ctx)
	id := fmt.Sprintf("%s/tasks-%d-%d-%s", parent.WorkflowExecution.ID, s.First, s.First+s.Count-1, parent.OriginalRunID)
	return workflow.ExecuteChildWorkflow(workflow.WithChildOptions(ctx, workflow.ChildWorkflowOptions{WorkflowID: id}), shardWorkflow, s)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// pacer keeps the commands of one workflow task within one message.
type pacer struct{ burst, calls int }

// wait comes before each call. After a burst, a timer ends the workflow task.
func (p *pacer) wait(ctx workflow.Context) error {
	if p.calls++; p.calls <= p.burst {
		return nil
	}
	p.calls = 1
	return workflow.Sleep(ctx, time.Millisecond)
}

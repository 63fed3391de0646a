package workflows

import (
	"errors"
	"fmt"

	"go.temporal.io/sdk/workflow"

	"github.com/cgmjob/cgmjob/internal/checkpoint"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline"
)

// A driver continues as new long before Temporal's 51,200 events and 50 MB, since a worker that takes
// it over replays the whole history, and a status reads it. A round adds nine events and its
// arguments; a narrow one adds up to six and its arguments for each task, and for the seal.
const (
	checkpointsPerHistory = 4
	mostHistoryEvents     = 8000
	mostHistoryBytes      = 8 << 20
)

// errHistoryFull unwinds a driver.
var errHistoryFull = errors.New("the driver continues in a new history")

// runner is the partition.Runner of a driver workflow.
type runner struct {
	ctx      workflow.Context
	place    pipeline.Place
	slots    int
	progress pipeline.Progress
	// firstOwn is the first round that it could not recall, and recallBytes the history's size by then.
	firstOwn, recallBytes int
	// reached is the last round of the history before, and rounds how many this one has room for.
	reached, rounds int
	full            bool
}

func roundID(driverID string, round int) string { return fmt.Sprintf("%s/round-%d", driverID, round) }

// complete takes a planned job to its report, unless the history fills up first.
func (r *runner) complete(plan pipeline.Plan) (report *pipeline.Report, err error) {
	r.rounds = checkpointsPerHistory * checkpoint.Interval(plan.Config.CheckpointRounds)
	if r.place, r.slots = plan.Place, plan.Spec.Tasks; !plan.Finished {
		err = plan.Drive(r) //workflowcheck:ignore Drivers do no I/O; recorded histories test that they replay.
	}
	if err == nil && !r.full {
		err = call(r.ctx, &report, protocol.Finish, plan)
	}
	return report, err
}

func (r *runner) Run(round partition.Round) (outcome partition.Outcome, err error) {
	in := roundPayload{Place: r.place, Round: round, Slots: r.slots, Heartbeat: protocol.HeartbeatTimeout}
	if r.firstOwn == 0 {
		var recalled *partition.Outcome
		if err := call(r.ctx, &recalled, protocol.Recall, in); err != nil {
			return outcome, err
		} else if recalled != nil {
			return *recalled, nil
		}
		r.firstOwn, r.recallBytes = round.Number, workflow.GetInfo(r.ctx).GetCurrentHistorySize()
	}
	if r.full = r.full || r.hasNoRoomFor(round); r.full {
		return outcome, errHistoryFull
	}
	r.progress = pipeline.Progress{Round: round.Number, Step: round.Step, Tasks: round.Tasks}
	if isNarrow(round) {
		ctx, stop := workflow.WithCancel(r.ctx)
		defer stop() // This workflow goes on, so the round's timers and other tasks would too.
		return runAndSeal(ctx, in, &r.progress.TasksDone)
	}
	ctx := workflow.WithChildOptions(r.ctx, workflow.ChildWorkflowOptions{
		WorkflowID: roundID(workflow.GetInfo(r.ctx).WorkflowExecution.ID, round.Number), WaitForCancellation: true,
	})
	if err = workflow.ExecuteChildWorkflow(ctx, roundWorkflow, in).Get(ctx, &outcome); err == nil {
		r.progress.TasksDone = round.Tasks
	}
	return outcome, wire.DecodeFailure(err)
}

// hasNoRoomFor reports whether a new history should begin before a round.
func (r *runner) hasNoRoomFor(round partition.Round) bool {
	// A new history would not know of a cancellation. And each must get further than the last, which
	// that of a driver that is not deterministic would not.
	if r.ctx.Err() != nil || round.Number <= r.reached+1 {
		return false
	}
	info := workflow.GetInfo(r.ctx)
	return round.Number-r.firstOwn >= r.rounds || info.GetCurrentHistoryLength() > mostHistoryEvents ||
		info.GetCurrentHistorySize()-r.recallBytes > mostHistoryBytes
}

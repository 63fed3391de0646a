// Package workflows runs jobs on Temporal.
//
// Drivers are workflow code, so changing one breaks the replay of running jobs. The workflow
// that users start, [JobWorkflow], therefore does almost nothing and never changes. It runs the
// driver as a child on the task queue QUEUE@PLAN-VERSION, which only workers of that version
// poll. The driver runs each round as a child of its own, and each task as an activity.
// A wide round divides its tasks among further children.
// A job that a program has registered has a pair of queues of its own: see [TaskQueues].
package workflows

import (
	"encoding/json"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/cgmjob/cgmjob/internal/wire"
)

// JobWorkflow is the name of the workflow that runs a job. Its argument is a [pipeline.Spec],
// and its result a [pipeline.Report]. It fails with the error type "BadInput" if the spec or
// the data is at fault. A schedule may add a second argument: the time zone for [pipeline.Spec.At].
const JobWorkflow = "cgmjob.Job"

// DefaultTaskQueue is where jobs go unless told otherwise.
const DefaultTaskQueue = "cgmjob"

const (
	driverWorkflow = "cgmjob.Driver"
	roundWorkflow  = "cgmjob.Round"
	shardWorkflow  = "cgmjob.Shard"
	// Temporal sets these search attributes on a workflow that a schedule starts.
	scheduledTime = "TemporalScheduledStartTime"
	scheduledBy   = "TemporalScheduledById"
)

// Register adds the workflows to two workers of one process: the one that polls the user's task
// queue and the one that polls its [VersionedQueue], or those of another pair of [TaskQueues].
func Register(stable, versioned worker.WorkflowRegistry) {
	stable.RegisterWorkflowWithOptions(runJob, workflow.RegisterOptions{Name: JobWorkflow})
	stable.RegisterWorkflowWithOptions(runLocate, workflow.RegisterOptions{Name: locateWorkflow})
	// A job's aliases share its versioned queue.
	versioned.RegisterWorkflowWithOptions(runDriver, workflow.RegisterOptions{Name: driverWorkflow, DisableAlreadyRegisteredCheck: true})
	versioned.RegisterWorkflowWithOptions(runRound, workflow.RegisterOptions{Name: roundWorkflow, DisableAlreadyRegisteredCheck: true})
	versioned.RegisterWorkflowWithOptions(runShard, workflow.RegisterOptions{Name: shardWorkflow, DisableAlreadyRegisteredCheck: true})
}

func driverID(jobID string) string { return jobID + "/driver" }

// runJob gives a job the plan version of whichever worker first sees it. Workers of every
// version replay this function, so its commands must never change, and it passes the spec and
// the report on as they are.
func runJob(ctx workflow.Context, spec json.RawMessage, timeZone string) (report json.RawMessage, err error) {
	info := workflow.GetInfo(ctx)
	var queue string
	if err := workflow.SideEffect(ctx, func(workflow.Context) any { return driverQueue(info.TaskQueueName, jobOf(spec)) }).Get(&queue); err != nil {
		return nil, err
	}
	ctx = workflow.WithChildOptions(ctx, workflow.ChildWorkflowOptions{
		WorkflowID: driverID(info.WorkflowExecution.ID), TaskQueue: queue,
		WaitForCancellation: true, ParentClosePolicy: enums.PARENT_CLOSE_POLICY_TERMINATE,
	})
	origin := wire.Origin{Workflow: info.WorkflowExecution.ID, TimeZone: timeZone}
	origin.Scheduled, _ = workflow.GetTypedSearchAttributes(ctx).GetTime(temporal.NewSearchAttributeKeyTime(scheduledTime))
	err = workflow.ExecuteChildWorkflow(ctx, driverWorkflow, spec, driverState{Origin: origin}).Get(ctx, &report)
	return report, wire.EncodeFailure(wire.DecodeFailure(err))
}

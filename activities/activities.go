// Package activities runs a job's tasks, and its other I/O, as Temporal activities.
package activities

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/worker"

	"github.com/cgmjob/cgmjob/internal/bytesize"
	"github.com/cgmjob/cgmjob/internal/crew"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline"
)

// maxReportBytes leaves a margin under Temporal's 2 MB for one payload.
const maxReportBytes = 1 << 20

type (
	roundPayload = wire.Round[pipeline.Place, partition.Round]
	taskResult   = wire.Finished[partition.Receipt]
	sealPayload  = wire.Sealing[partition.Receipt]
)

// Options describe one worker.
type Options struct {
	// Allow lists the URL prefixes that it may touch. See pipeline.NewWorkerHost.
	Allow []string
	// Memory, if not 0, is the largest task budget that it accepts. It hands larger tasks back.
	Memory int64
	// Admit, if set, is told each task's budget before the task starts.
	Admit func(memory int64)
	// NamespaceID, if known, lets "cgmjob clean" tell that it is asking the right server about a job.
	NamespaceID string
}

// activities are those of one task queue.
type activities struct {
	Options
	host *pipeline.Host
	// name and kind tell this worker, and all with its options, from others. See refusal.go.
	name, kind string
	intake     *intake
	colleagues *colleagues
	cache      *crew.Cache
}

// Register adds the activities to the worker that polls this plan version's task queue. Prefer
// [NewWorkers] where workers have different options: without it, one that refuses a job cannot
// tell that a busy colleague would take it.
func Register(registry worker.ActivityRegistry, options Options) error {
	host, err := pipeline.NewWorkerHost(options.Allow)
	if err == nil {
		activities{Options: options, host: host, colleagues: new(colleagues), cache: crew.NewCache(1)}.register(registry)
	}
	return err
}

func (a activities) register(registry worker.ActivityRegistry) {
	for name, function := range map[string]any{
		protocol.Plan: a.plan, protocol.Recall: a.recall, protocol.Task: a.task, protocol.Seal: a.seal,
		protocol.Rewind: a.rewind, protocol.Discard: a.discard, protocol.Release: a.release, protocol.Finish: a.finish,
	} {
		registry.RegisterActivityWithOptions(function, activity.RegisterOptions{Name: name})
	}
}

func (a activities) inWork(ctx context.Context, place pipeline.Place, operation func(context.Context, partition.Work) error) error {
	return a.attempt(ctx, func(ctx context.Context) error {
		ctx, work, err := a.host.Work(ctx, place)
		if err != nil {
			return err
		}
		return operation(ctx, work)
	})
}

// errTooLarge is in the chain of a refusal for want of memory.
var errTooLarge = errors.New("lower the one or raise the other")

func (a activities) admit(memory int64) error {
	if a.Memory > 0 && memory > a.Memory {
		return fault.Setupf("the job's --memory is %s, and a worker's is %s: %w", bytesize.Format(memory), bytesize.Format(a.Memory), errTooLarge)
	}
	if a.Admit != nil {
		a.Admit(memory)
	}
	return nil
}

func (a activities) plan(ctx context.Context, spec pipeline.Spec, origin wire.Origin) (plan pipeline.Plan, err error) {
	err = a.attempt(ctx, func(ctx context.Context) (err error) {
		if spec, err = wire.Fill(spec, origin); err != nil {
			return err
		}
		if err = a.admit(cmp.Or(spec.Memory, defaultMemory)); err != nil {
			return err
		}
		if spec.Tasks == 0 {
			spec.Tasks = a.estimateTasks(ctx)
		}
		plan, err = a.host.Acquire(ctx, spec, pipeline.Capacity{Memory: defaultMemory}, a.claimant(ctx, origin))
		if errors.Is(err, pipeline.ErrBusy) {
			return waiting{err}
		} else if err == nil && !plan.Finished {
			activity.GetLogger(ctx).Info("job planned", "job", plan.Place.JobID, "output", plan.Place.Output, "tasks", spec.Tasks)
		}
		return err
	})
	return plan, err
}

func (a activities) claimant(ctx context.Context, origin wire.Origin) pipeline.Claimant {
	info := activity.GetInfo(ctx)
	return pipeline.Claimant{
		Workflow: pipeline.Workflow{ID: origin.Workflow, Namespace: info.Namespace, NamespaceID: a.NamespaceID},
		Run:      info.WorkflowExecution.RunID,
		Running: func(ctx context.Context, holder pipeline.Workflow) (bool, error) {
			return protocol.IsRunning(ctx, activity.GetClient(ctx), info.Namespace, protocol.Holder(holder))
		},
	}
}

func (a activities) recall(ctx context.Context, in roundPayload) (recalled *partition.Outcome, err error) {
	err = a.inWork(ctx, in.Place, func(ctx context.Context, work partition.Work) error {
		outcome, found, err := work.Recall(ctx, in.Round)
		if found {
			recalled = &outcome
		}
		return err
	})
	return recalled, err
}

func (a activities) task(ctx context.Context, in roundPayload, index int) (finished taskResult, err error) {
	err = a.try(ctx, func(ctx context.Context, makeRoom func()) error {
		ctx, work, err := a.host.Work(ctx, in.Place)
		if err == nil {
			err = a.admit(in.Round.Memory)
		}
		if err != nil {
			return err
		}
		return elsewhere(ctx, in.Round.Number, index, func() error {
			start := time.Now()
			err := a.intake.asTask(crew.WithCache(ctx, a.cache), in, index, work.Remote(), makeRoom, func(ctx context.Context) (err error) {
				finished.Receipt, err = work.RunTask(ctx, in.Round, index)
				return err
			})
			finished.Took = time.Since(start)
			observeTask(ctx, in, index, finished.Took, err)
			return err
		})
	})
	return finished, err
}

func observeTask(ctx context.Context, in roundPayload, index int, took time.Duration, err error) {
	outcome := "done"
	if err != nil && ctx.Err() != nil {
		outcome = "stopped"
	} else if err != nil {
		outcome = "failed"
	}
	metrics := activity.GetMetricsHandler(ctx).WithTags(map[string]string{"step": in.Round.Step})
	metrics.WithTags(map[string]string{"outcome": outcome}).Counter("cgmjob_tasks").Inc(1)
	metrics.Timer("cgmjob_task").Record(took)
	activity.GetLogger(ctx).Info("task "+outcome, "job", in.Place.JobID, "round", in.Round.Number, "step", in.Round.Step,
		"task", index, "seconds", took.Round(time.Millisecond).Seconds())
}

func (a activities) seal(ctx context.Context, in roundPayload, sealing sealPayload) (outcome partition.Outcome, err error) {
	err = a.inWork(ctx, in.Place, func(ctx context.Context, work partition.Work) (err error) {
		if err = a.admit(in.Round.Memory); err == nil {
			outcome, err = work.Seal(ctx, in.Round, sealing.Receipts, sealing.Took)
		}
		return err
	})
	return outcome, err
}

func (a activities) rewind(ctx context.Context, place pipeline.Place, round int) error {
	return a.inWork(ctx, place, func(ctx context.Context, work partition.Work) error { return work.Rewind(ctx, round) })
}

func (a activities) discard(ctx context.Context, plan pipeline.Plan) error {
	return a.attempt(ctx, func(ctx context.Context) error {
		err := a.host.Discard(ctx, plan)
		if err == nil {
			_ = a.host.Release(ctx, plan.Place) // See release.
		}
		return err
	})
}

// release opens the work first, which fails if another run has taken the lease. It tries only once:
// a second attempt would mistake the first for such a run, and a lease that is left lapses.
func (a activities) release(ctx context.Context, place pipeline.Place) error {
	return a.inWork(ctx, place, func(ctx context.Context, _ partition.Work) error {
		_ = a.host.Release(ctx, place)
		return nil
	})
}

// finish returns the report, less its long lists if they would not fit a payload.
func (a activities) finish(ctx context.Context, plan pipeline.Plan) (report *pipeline.Report, err error) {
	err = a.attempt(ctx, func(ctx context.Context) (err error) {
		if report, err = a.host.Finish(ctx, plan); err != nil {
			return err
		}
		activity.GetLogger(ctx).Info("job finished", "job", plan.Place.JobID, "rounds", report.Cost.Rounds, "seconds", report.Cost.Seconds)
		content, err := json.Marshal(report)
		if len(content) > maxReportBytes {
			report.Cost.ByRound = nil
			content, err = json.Marshal(report)
		}
		if len(content) > maxReportBytes {
			for name, table := range report.Tables {
				table.Parts = nil
				report.Tables[name] = table
			}
		}
		return err
	})
	return report, err
}

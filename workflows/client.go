package workflows

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"

	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/pipeline"
)

// Submit starts a job and returns its id, which is also its workflow's. If the same job is
// running, it attaches to that one.
func Submit(ctx context.Context, c client.Client, queue string, spec pipeline.Spec) (id string, err error) {
	if spec, err = spec.Resolve(); err != nil {
		return "", err
	}
	return spec.ID(), start(ctx, c, spec.ID(), startQueue(queue, spec.Job), spec)
}

// startAttempts give a busy server a minute, since the SDK waits 10 s for each.
const startAttempts = 6

// start can be repeated, because a job that did start is attached to.
func start(ctx context.Context, c client.Client, id, queue string, spec pipeline.Spec) (err error) {
	for range startAttempts {
		_, err = c.ExecuteWorkflow(ctx, client.StartWorkflowOptions{
			ID: id, TaskQueue: queue, Memo: memoOf(spec, ""), WorkflowIDConflictPolicy: enums.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING,
		}, JobWorkflow, spec)
		if !isOutage(err) || ctx.Err() != nil {
			return err
		}
	}
	return fmt.Errorf("the Temporal server does not answer, so %s may or may not have started; it is safe to submit it again: %w", id, err)
}

// Resume starts a job that has ended again, under the same id and with the same spec. It takes
// up the rounds that were committed. A job that is running is left alone.
func Resume(ctx context.Context, c client.Client, id string) error {
	status, err := Describe(ctx, c, id)
	if err != nil || status.State == Running {
		return err
	}
	// A spec from a newer client may have options that this one would drop.
	spec, err := status.spec()
	if err != nil {
		return err
	}
	return start(ctx, c, id, status.TaskQueue, spec)
}

// Cancel asks a job to stop, which takes a worker of its plan version. With force it ends the
// job without one. Either way its rounds are kept, and running tasks stop at their next heartbeat.
func Cancel(ctx context.Context, c client.Client, id string, force bool) error {
	status, err := Describe(ctx, c, id)
	if err != nil || status.State != Running {
		return err
	}
	if !force {
		return unlessGone(c.CancelWorkflow(ctx, id, ""))
	}
	// Children would follow by themselves, but later, and a resumed job needs their ids.
	for next := id; next != ""; {
		described, err := describe(ctx, c, next)
		if err == nil {
			err = c.TerminateWorkflow(ctx, next, "", "cgmjob cancel --force")
		}
		if err = unlessGone(err); err != nil {
			return err
		}
		next = childOf(described)
	}
	return nil
}

func isGone(err error) bool {
	var notFound *serviceerror.NotFound
	return errors.As(err, &notFound)
}

func unlessGone(err error) error {
	if isGone(err) {
		return nil
	}
	return err
}

// Wait follows a job to its end. Meanwhile it calls progress, if that is not nil, about once a
// second. If the job's spec or data was at fault, [pipeline.IsBadInput] holds for the error.
func Wait(ctx context.Context, c client.Client, id string, progress func(pipeline.Progress)) (report *pipeline.Report, err error) {
	if progress != nil {
		watching, stop := context.WithCancel(ctx)
		stopped := make(chan struct{})
		go func() {
			defer close(stopped)
			watch(watching, c, id, progress)
		}()
		defer func() {
			stop()
			<-stopped
		}()
	}
	err = c.GetWorkflow(ctx, id, "").Get(ctx, &report)
	for isOutage(err) && ctx.Err() == nil {
		time.Sleep(progressInterval)
		err = c.GetWorkflow(ctx, id, "").Get(ctx, &report)
	}
	if temporal.IsCanceledError(err) || temporal.IsTerminatedError(err) {
		return nil, fmt.Errorf("the job was cancelled; \"cgmjob resume %s\" continues it", id)
	}
	return report, wire.DecodeFailure(err)
}

// isOutage reports whether the server is away or overloaded, which a job outlasts.
func isOutage(err error) bool {
	var unavailable *serviceerror.Unavailable
	var late *serviceerror.DeadlineExceeded
	var limited *serviceerror.ResourceExhausted
	return errors.As(err, &unavailable) || errors.As(err, &limited) || errors.As(err, &late) || errors.Is(err, context.DeadlineExceeded)
}

package workflows

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/cgmjob/cgmjob/internal/checkpoint"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline"
)

// progressQuery returns a pipeline.Progress, from a driver or from a round. Clients of the first release ask it.
const progressQuery = "progress"

// releaseTime is how long a failed job waits for a worker to free its lease, which otherwise lapses.
const releaseTime = 10 * time.Second

// withActivityOptions lets a task take any time while it moves. The activities bound and pace
// their own retries; the policy's interval is for a worker that fell silent.
func withActivityOptions(ctx workflow.Context) workflow.Context {
	return workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		StartToCloseTimeout: 7 * 24 * time.Hour,
		HeartbeatTimeout:    protocol.HeartbeatTimeout,
		RetryPolicy:         &temporal.RetryPolicy{InitialInterval: 250 * time.Millisecond, BackoffCoefficient: 1},
	})
}

func call(ctx workflow.Context, result any, activity string, args ...any) error {
	return wire.DecodeFailure(workflow.ExecuteActivity(withActivityOptions(ctx), activity, args...).Get(ctx, result))
}

// driverState is carried over when a driver starts again with a fresh history. The job's
// workflow, of any version, sets only the origin.
type driverState struct {
	Origin wire.Origin       `json:"origin"`
	Plan   *pipeline.Plan    `json:"plan,omitempty"`
	Losses checkpoint.Losses `json:"losses,omitzero"`
	// Progress is the last round of a history that became too long.
	Progress pipeline.Progress `json:"progress,omitzero"`
	// Replaced is how often another run has taken the job over.
	Replaced int `json:"replaced,omitempty"`
}

const maxReplaced = 20

func runDriver(ctx workflow.Context, spec json.RawMessage, state driverState) (*pipeline.Report, error) {
	r := &runner{ctx: ctx, progress: state.Progress, reached: state.Progress.Round}
	if err := workflow.SetQueryHandler(ctx, progressQuery, func() (pipeline.Progress, error) { return r.progress, nil }); err != nil {
		return nil, err
	}
	if queue, err := locate(ctx, jobOf(spec)); err != nil {
		return nil, wire.EncodeFailure(err)
	} else if queue != "" {
		return nil, workflow.NewContinueAsNewError(workflow.WithWorkflowTaskQueue(ctx, queue), driverWorkflow, spec, state)
	}
	if state.Plan == nil {
		parsed, err := parseSpec(spec)
		if err == nil {
			err = call(ctx, &state.Plan, protocol.Plan, parsed, state.Origin)
		}
		if err != nil {
			return nil, wire.EncodeFailure(err)
		}
	}
	report, err := r.complete(*state.Plan)
	if r.full {
		state.Progress, state.Plan.Detail.FirstOwn = r.progress, min(r.firstOwn, cmp.Or(state.Plan.Detail.FirstOwn, r.firstOwn))
		return nil, workflow.NewContinueAsNewError(ctx, driverWorkflow, spec, state)
	}
	lost, _ := partition.LostRound(err)
	state.Losses = state.Losses.With(lost, state.Plan.Config.CheckpointRounds)
	if round, again := pipeline.RewindTo(err, state.Losses.Count); again {
		if err = call(ctx, nil, protocol.Rewind, r.place, round); err == nil {
			state.Progress = pipeline.Progress{}
			return nil, workflow.NewContinueAsNewError(ctx, driverWorkflow, spec, state)
		}
	}
	if err != nil && !errors.Is(err, pipeline.ErrBusy) {
		err = giveUp(ctx, *state.Plan, err)
	}
	switch {
	case !errors.Is(err, pipeline.ErrBusy):
		return report, wire.EncodeFailure(err)
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case state.Replaced == maxReplaced:
		return nil, wire.EncodeFailure(fault.Permanentf("the job keeps losing its lease, to other runs or to something that deletes it from the output"))
	}
	// The lease lapsed while no task ran, and another run took over. Planning waits for that one.
	return nil, workflow.NewContinueAsNewError(ctx, driverWorkflow, spec, driverState{Origin: state.Origin, Replaced: state.Replaced + 1})
}

// giveUp frees a failed job's lease, and deletes its rounds if the data was at fault. It returns
// the cause, unless the lease proves to have been taken over, which explains any failure.
func giveUp(ctx workflow.Context, plan pipeline.Plan, cause error) error {
	var err error
	if fault.InData(cause) {
		err = call(ctx, nil, protocol.Discard, plan)
	} else {
		ctx, _ = workflow.NewDisconnectedContext(ctx) // The job may have been cancelled.
		ctx = workflow.WithScheduleToCloseTimeout(withActivityOptions(ctx), releaseTime)
		err = wire.DecodeFailure(workflow.ExecuteActivity(ctx, protocol.Release, plan.Place).Get(ctx, nil))
	}
	if errors.Is(err, pipeline.ErrBusy) {
		return err
	}
	return cause // It matters more than the leftovers.
}

// parseSpec refuses unknown fields: to ignore a newer client's option would be a wrong answer.
func parseSpec(text json.RawMessage) (spec pipeline.Spec, err error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&spec); err != nil {
		return spec, fault.Inputf("the workers do not understand the job's spec: %w", err)
	}
	return spec, nil
}

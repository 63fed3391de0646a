package workflows

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"go.temporal.io/api/enums/v1"
	failurepb "go.temporal.io/api/failure/v1"
	"go.temporal.io/api/history/v1"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/client"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/pipeline"
)

// Status is how a job on a fleet is doing.
type Status struct {
	Execution
	// Phase is, for a running job, one of queued, waiting (for another run of the job), planning,
	// resuming, reading, computing, writing, publishing, finishing and cancelling.
	Phase string `json:"phase,omitempty"`
	// Progress is the latest round that a running job started.
	Progress pipeline.Progress `json:"progress,omitzero"`
	// WorkerQueue is where a running job's tasks go, and Workers how many polled it lately.
	WorkerQueue string `json:"worker_queue,omitempty"`
	Workers     int    `json:"workers"`
	// LastFailure ended the job, or else made it retry something in its present round.
	LastFailure string `json:"last_failure,omitempty"`
	// Summary is a completed job's.
	Summary pipeline.Summary `json:"summary,omitempty"`
	// Warnings are a completed job's, or those that are known once a job is planned.
	Warnings []string `json:"warnings,omitempty"`

	rawSpec json.RawMessage
	origin  wire.Origin
	driver  string // its id, once it has started
}

func (s Status) spec() (pipeline.Spec, error) {
	spec, err := parseSpec(s.rawSpec)
	if err != nil {
		return spec, err
	}
	return wire.Fill(spec, s.origin)
}

// Describe returns a job's status. It asks only the server, so it works while no worker does.
func Describe(ctx context.Context, c client.Client, id string) (Status, error) {
	described, err := describe(ctx, c, id)
	info := described.GetWorkflowExecutionInfo()
	if isGone(err) || err == nil && info.GetType().GetName() != JobWorkflow {
		return Status{}, fault.Inputf("this namespace has no job %s; one that Temporal has forgotten resumes if it is submitted again", id)
	} else if err != nil {
		return Status{}, err
	}
	s := Status{Execution: executionOf(info)}
	if s.State == Running {
		s.Phase, s.WorkerQueue = "queued", s.TaskQueue
	}
	if err := eachEvent(ctx, c, info.GetExecution(), false, s.noteJobEvent); err != nil {
		return s, err
	}
	if spec, err := s.spec(); err == nil {
		s.Job, s.Output = spec.Job, spec.Output
	}
	if s.driver != "" && s.State != Completed {
		if err := unlessGone(s.describeDriver(ctx, c, s.driver)); err != nil {
			return s, err
		}
	}
	if s.State != Running {
		s.Phase, s.Progress, s.WorkerQueue = "", pipeline.Progress{}, ""
		return s, nil
	}
	if described.GetWorkflowExtendedInfo().GetCancelRequested() {
		s.Phase = "cancelling"
	}
	s.Workers, err = Workers(ctx, c, s.WorkerQueue)
	return s, err
}

// Workers counts those that have polled a task queue lately. One that died counts for a minute more.
func Workers(ctx context.Context, c client.Client, queue string) (count int, err error) {
	identities, err := protocol.Workers(ctx, c, queue, time.Now())
	return len(identities), err
}

func childOf(described *workflowservice.DescribeWorkflowExecutionResponse) string {
	for _, child := range described.GetPendingChildren() {
		return child.GetWorkflowId()
	}
	return ""
}

func (s *Status) noteJobEvent(event *history.HistoryEvent) {
	if started := event.GetWorkflowExecutionStartedEventAttributes(); started != nil {
		s.rawSpec = argument[json.RawMessage](started.GetInput(), 0)
		s.origin = wire.Origin{Scheduled: s.Scheduled, TimeZone: argument[string](started.GetInput(), 1)}
	}
	if driver := event.GetStartChildWorkflowExecutionInitiatedEventAttributes(); driver != nil {
		s.WorkerQueue = driver.GetTaskQueue().GetName()
	}
	if completed := event.GetWorkflowExecutionCompletedEventAttributes(); completed != nil {
		report := argument[pipeline.Report](completed.GetResult(), 0)
		s.Summary, s.Warnings = report.Summary, report.Warnings
	}
	if driver := event.GetChildWorkflowExecutionStartedEventAttributes(); driver != nil {
		s.driver = driver.GetWorkflowExecution().GetWorkflowId()
	}
	s.noteFailure(event.GetWorkflowExecutionFailedEventAttributes().GetFailure())
}

func (s *Status) noteFailure(cause *failurepb.Failure) {
	if cause.GetTimeoutFailureInfo().GetTimeoutType() == enums.TIMEOUT_TYPE_HEARTBEAT {
		s.LastFailure = "a worker stopped answering"
	} else if cause != nil && cause.GetApplicationFailureInfo().GetType() != protocol.NoSlot {
		s.LastFailure = cause.GetMessage()
	}
}

var activityPhases = map[string]string{
	protocol.Plan: "planning", protocol.Recall: "resuming", protocol.Rewind: "resuming",
	protocol.Discard: "finishing", protocol.Release: "finishing", protocol.Finish: "finishing",
}

func (s *Status) describeDriver(ctx context.Context, c client.Client, id string) error {
	driver, err := describe(ctx, c, id)
	if err != nil {
		return err
	}
	s.WorkerQueue = driver.GetWorkflowExecutionInfo().GetTaskQueue()
	if err = eachEvent(ctx, c, driver.GetWorkflowExecutionInfo().GetExecution(), false, s.noteDriverEvent); err != nil || s.State != Running {
		return err
	}
	for _, pending := range driver.GetPendingActivities() {
		if s.noteFailure(pending.GetLastFailure()); pending.GetLastFailure().GetApplicationFailureInfo().GetType() == protocol.Waiting {
			s.Phase = "waiting"
		}
	}
	if s.Progress.Round == 0 {
		return nil
	}
	return s.describeRound(ctx, c, roundID(id, s.Progress.Round))
}

// warned is all that a status reads of a plan, which may be of another plan version.
type warned struct{ Warnings []string }

func (s *Status) noteDriverEvent(event *history.HistoryEvent) {
	if started := event.GetWorkflowExecutionStartedEventAttributes(); started != nil {
		state := argument[struct {
			Plan     warned
			Progress pipeline.Progress
		}](started.GetInput(), 1)
		if s.Warnings, s.Progress = state.Plan.Warnings, state.Progress; s.Progress.Round > 0 {
			s.Phase = activityPhases[protocol.Recall]
		}
	}
	noteRoundEvent(&s.Progress, event) // of a narrow round
	if scheduled := event.GetActivityTaskScheduledEventAttributes(); ofRound(scheduled.GetActivityType()) {
		s.Phase = phaseOf(s.Progress.Step)
	} else if scheduled != nil {
		s.Phase = activityPhases[scheduled.GetActivityType().GetName()]
	}
	if completed := event.GetActivityTaskCompletedEventAttributes(); completed != nil && s.Phase == activityPhases[protocol.Plan] {
		s.Warnings = argument[warned](completed.GetResult(), 0).Warnings
	}
	if child := event.GetStartChildWorkflowExecutionInitiatedEventAttributes(); child.GetWorkflowType().GetName() == roundWorkflow {
		s.Progress = progressOf(child.GetInput())
		s.Phase = phaseOf(s.Progress.Step)
	} else if child != nil {
		s.WorkerQueue = child.GetTaskQueue().GetName()
	}
	if event.GetChildWorkflowExecutionCompletedEventAttributes() != nil {
		s.Progress.TasksDone = s.Progress.Tasks
	}
}

func phaseOf(step string) string {
	switch {
	case step == "output.publish":
		return "publishing"
	case strings.HasPrefix(step, "output."):
		return "writing"
	case strings.HasPrefix(step, "input."):
		return "reading"
	}
	return "computing"
}

// describeRound counts the tasks of a round, or of one of its shards.
func (s *Status) describeRound(ctx context.Context, c client.Client, id string) error {
	round, err := describe(ctx, c, id)
	if err != nil || stateOf(round.GetWorkflowExecutionInfo().GetStatus()) != Running {
		return err // It may be a round of an earlier run.
	}
	shards := map[string]bool{} // that are running
	err = eachEvent(ctx, c, round.GetWorkflowExecutionInfo().GetExecution(), false, func(event *history.HistoryEvent) {
		noteRoundEvent(&s.Progress, event)
		if started := event.GetChildWorkflowExecutionStartedEventAttributes(); started != nil {
			shards[started.GetWorkflowExecution().GetWorkflowId()] = true
		}
		if ended := event.GetChildWorkflowExecutionCompletedEventAttributes(); ended != nil {
			delete(shards, ended.GetWorkflowExecution().GetWorkflowId())
			s.Progress.TasksDone += len(argument[[]json.RawMessage](ended.GetResult(), 0))
		}
		s.noteFailure(event.GetActivityTaskStartedEventAttributes().GetLastFailure())
	})
	for _, pending := range round.GetPendingActivities() {
		s.noteFailure(pending.GetLastFailure())
	}
	for shard := range shards {
		if err == nil {
			err = s.describeRound(ctx, c, shard)
		}
	}
	return err
}

// describe asks the server about a workflow's latest run.
func describe(ctx context.Context, c client.Client, id string) (*workflowservice.DescribeWorkflowExecutionResponse, error) {
	described, err := c.DescribeWorkflow(ctx, id, "")
	if err != nil {
		return nil, err
	}
	return described.RawResponse, nil
}

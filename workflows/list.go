package workflows

import (
	"context"
	"fmt"
	"time"

	"go.temporal.io/api/common/v1"
	"go.temporal.io/api/enums/v1"
	workflowpb "go.temporal.io/api/workflow/v1"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"

	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/pipeline"
)

// State says whether a job is running, or how it ended.
type State string

// The states of a job.
const (
	Running   State = "running"
	Completed State = "completed"
	Failed    State = "failed"
	Cancelled State = "cancelled"
)

// Execution is the latest run of a job on a fleet.
type Execution struct {
	ID        string `json:"id"`
	State     State  `json:"state"`
	TaskQueue string `json:"task_queue"`
	// Job and Output are empty in a list if another client started the workflow.
	Job     string    `json:"job"`
	Output  string    `json:"output"`
	Started time.Time `json:"started"`
	Ended   time.Time `json:"ended,omitzero"`
	// Schedule started it, for the time Scheduled.
	Schedule  string    `json:"schedule,omitempty"`
	Scheduled time.Time `json:"scheduled,omitzero"`
}

// memo is what a list shows of a job without reading its history.
type memo struct {
	Job      string `json:"job"`
	Output   string `json:"output"`
	TimeZone string `json:"time_zone,omitempty"`
}

const memoKey = "cgmjob"

func memoOf(spec pipeline.Spec, timeZone string) map[string]any {
	return map[string]any{memoKey: memo{spec.Job, spec.Output, timeZone}}
}

// decoded is the zero value for a payload that is absent, or that another client wrote.
func decoded[T any](payload *common.Payload) (value T) {
	if payload != nil {
		_ = converter.GetDefaultDataConverter().FromPayload(payload, &value)
	}
	return value
}

func executionOf(info *workflowpb.WorkflowExecutionInfo) Execution {
	attributes, noted := info.GetSearchAttributes().GetIndexedFields(), decoded[memo](info.GetMemo().GetFields()[memoKey])
	e := Execution{
		ID: info.GetExecution().GetWorkflowId(), State: stateOf(info.GetStatus()), TaskQueue: info.GetTaskQueue(),
		Job: noted.Job, Started: info.GetStartTime().AsTime(),
		Schedule: decoded[string](attributes[scheduledBy]), Scheduled: decoded[time.Time](attributes[scheduledTime]),
	}
	filled, _ := wire.Fill(pipeline.Spec{Output: noted.Output}, wire.Origin{Scheduled: e.Scheduled, TimeZone: noted.TimeZone})
	if e.Output = filled.Output; e.State != Running {
		e.Ended = info.GetCloseTime().AsTime()
	}
	return e
}

func stateOf(status enums.WorkflowExecutionStatus) State {
	switch status {
	case enums.WORKFLOW_EXECUTION_STATUS_COMPLETED:
		return Completed
	case enums.WORKFLOW_EXECUTION_STATUS_CANCELED, enums.WORKFLOW_EXECUTION_STATUS_TERMINATED:
		return Cancelled
	case enums.WORKFLOW_EXECUTION_STATUS_FAILED, enums.WORKFLOW_EXECUTION_STATUS_TIMED_OUT:
		return Failed
	default:
		return Running
	}
}

// List returns up to limit jobs of a task queue: those that are running, then the latest to end.
// Temporal's listings lag by a moment, and forget a job after the namespace's retention period.
func List(ctx context.Context, c client.Client, queue string, onlyRunning bool, limit int) ([]Execution, error) {
	request := &workflowservice.ListWorkflowExecutionsRequest{
		Query: fmt.Sprintf("WorkflowType = %q AND (TaskQueue = %q OR TaskQueue STARTS_WITH %q)", JobWorkflow, queue, queue+ownQueueMark),
	}
	if onlyRunning {
		request.Query += ` AND ExecutionStatus = "Running"`
	}
	jobs, seen := []Execution{}, map[string]bool{}
	for {
		page, err := c.ListWorkflow(ctx, request)
		if err != nil {
			return nil, err
		}
		for _, info := range page.GetExecutions() {
			if job := executionOf(info); !seen[job.ID] && len(jobs) < limit {
				jobs, seen[job.ID] = append(jobs, job), true
			}
		}
		if request.NextPageToken = page.GetNextPageToken(); len(request.NextPageToken) == 0 || len(jobs) == limit {
			return jobs, nil
		}
	}
}

// NamespaceID returns the id that a server gave a namespace.
func NamespaceID(ctx context.Context, c client.Client, namespace string) (string, error) {
	return protocol.NamespaceID(ctx, c, namespace)
}

// IsRunning answers [pipeline.CleanOptions] for a client of a namespace. It fails rather than
// take a job of another server for one that has been forgotten.
func IsRunning(ctx context.Context, c client.Client, namespace string, holder pipeline.Workflow) (bool, error) {
	return protocol.IsRunning(ctx, c, namespace, protocol.Holder(holder))
}

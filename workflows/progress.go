package workflows

import (
	"context"
	"slices"
	"sync"
	"time"

	"go.temporal.io/api/common/v1"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/history/v1"
	workflowpb "go.temporal.io/api/workflow/v1"
	"go.temporal.io/sdk/client"

	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/pipeline"
)

const progressInterval = time.Second

// watch reports a job's progress until the context ends. It reads histories, which needs no
// worker and which Temporal Cloud does not bill, as it would each query.
func watch(ctx context.Context, c client.Client, id string, report func(pipeline.Progress)) {
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	var latest pipeline.Progress
	var events chan *history.HistoryEvent // of the round that is followed, or nil
	for {
		select {
		case <-ctx.Done():
			return
		case event, more := <-events:
			if noteRoundEvent(&latest, event); !more {
				events, latest = nil, pipeline.Progress{}
			} else if startOfRound(event) != nil {
				report(latest)
			}
		case <-ticker.C:
			if events == nil {
				events = make(chan *history.HistoryEvent)
				go followRound(ctx, c, id, events)
			} else if latest.Round > 0 {
				report(latest)
			}
		}
	}
}

// followRound sends the events of a job's present round, if it has one, and of its shards, until the round ends.
func followRound(ctx context.Context, c client.Client, id string, events chan<- *history.HistoryEvent) {
	defer close(events)
	driver, _ := describe(ctx, c, driverID(id)) // After a failure, the next tick tries again.
	for _, child := range driver.GetPendingChildren() {
		if child.GetWorkflowTypeName() == roundWorkflow && child.GetRunId() != "" && stateOf(driver.GetWorkflowExecutionInfo().GetStatus()) == Running {
			followWithShards(ctx, c, &common.WorkflowExecution{WorkflowId: child.GetWorkflowId()}, events)
		}
	}
	if slices.ContainsFunc(driver.GetPendingActivities(), func(a *workflowpb.PendingActivityInfo) bool { return ofRound(a.GetActivityType()) }) {
		followNarrowRounds(ctx, c, driver.GetWorkflowExecutionInfo(), events)
	}
}

func ofRound(activity *common.ActivityType) bool {
	return activity.GetName() == protocol.Task || activity.GetName() == protocol.Seal
}

// followNarrowRounds sends a driver's events from about its present round, until it starts a child or ends.
func followNarrowRounds(ctx context.Context, c client.Client, driver *workflowpb.WorkflowExecutionInfo, events chan<- *history.HistoryEvent) {
	const eventsOfARound = 64
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	_ = eachEvent(ctx, c, driver.GetExecution(), true, func(event *history.HistoryEvent) {
		if age := driver.GetHistoryLength() - event.GetEventId(); age < 0 && event.GetStartChildWorkflowExecutionInitiatedEventAttributes() != nil {
			stop()
		} else if age < eventsOfARound {
			select {
			case events <- event:
			case <-ctx.Done():
			}
		}
	})
}

func followWithShards(ctx context.Context, c client.Client, run *common.WorkflowExecution, events chan<- *history.HistoryEvent) {
	var shards sync.WaitGroup
	defer shards.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	_ = eachEvent(ctx, c, run, true, func(event *history.HistoryEvent) {
		if child := event.GetChildWorkflowExecutionStartedEventAttributes(); child != nil {
			shards.Go(func() { followWithShards(ctx, c, child.GetWorkflowExecution(), events) })
		}
		select {
		case events <- event:
		case <-ctx.Done():
		}
	})
}

// startOfRound returns the input of a round's workflow, or of a narrow round's first task. For any
// other event it returns nil, the start of a shard included.
func startOfRound(event *history.HistoryEvent) *common.Payloads {
	if started := event.GetWorkflowExecutionStartedEventAttributes(); started.GetWorkflowType().GetName() == roundWorkflow {
		return started.GetInput()
	}
	if task := event.GetActivityTaskScheduledEventAttributes(); task.GetActivityType().GetName() == protocol.Task {
		if input := task.GetInput(); argument[int](input, 1) == 0 && isNarrow(argument[roundPayload](input, 0).Round) {
			return input
		}
	}
	return nil
}

func noteRoundEvent(p *pipeline.Progress, event *history.HistoryEvent) {
	if input := startOfRound(event); input != nil {
		*p = progressOf(input)
	}
	if event.GetActivityTaskCompletedEventAttributes() != nil {
		p.TasksDone = min(p.TasksDone+1, p.Tasks) // The seal is no task.
	}
}

// progressOf reads the arguments of a round's workflow. In plan version 2, the second holds the receipts so far.
func progressOf(input *common.Payloads) pipeline.Progress {
	round := argument[roundPayload](input, 0).Round
	return pipeline.Progress{Round: round.Number, Step: round.Step, Tasks: round.Tasks, TasksDone: len(argument[sealPayload](input, 1).Receipts)}
}

// eachEvent reads a run's history so far, or follows it to its end.
func eachEvent(ctx context.Context, c client.Client, run *common.WorkflowExecution, follow bool, note func(*history.HistoryEvent)) error {
	events := c.GetWorkflowHistory(ctx, run.GetWorkflowId(), run.GetRunId(), follow, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	for events.HasNext() {
		event, err := events.Next()
		if err != nil {
			return err
		}
		note(event)
	}
	return nil
}

func argument[T any](payloads *common.Payloads, index int) (value T) {
	if all := payloads.GetPayloads(); index < len(all) {
		return decoded[T](all[index])
	}
	return value
}

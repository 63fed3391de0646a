package workflows

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"go.temporal.io/sdk/interceptor"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/testsuite"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
	"github.com/cgmjob/cgmjob/partition"
)

// simulation stands in for a fleet without limit, on the test suite's clock, and watches what
// each workflow asks of Temporal.
type simulation struct {
	interceptor.WorkerInterceptorBase
	// script says how long a copy of a task takes, counted from 0, and how it ends.
	script func(task, copy int) (time.Duration, error)

	copies               map[int]int
	running, mostRunning int
	cancelled            int
	workflows            []*simulated
	sealed               sealPayload
}

type simulated struct {
	interceptor.WorkflowOutboundInterceptorBase
	*simulation
	calls, burst, largestBurst, timers int
}

type entry struct {
	interceptor.WorkflowInboundInterceptorBase
	*simulation
}

func (s *simulation) InterceptWorkflow(_ workflow.Context, next interceptor.WorkflowInboundInterceptor) interceptor.WorkflowInboundInterceptor {
	return &entry{interceptor.WorkflowInboundInterceptorBase{Next: next}, s}
}

func (e *entry) Init(next interceptor.WorkflowOutboundInterceptor) error {
	w := &simulated{WorkflowOutboundInterceptorBase: interceptor.WorkflowOutboundInterceptorBase{Next: next}, simulation: e.simulation}
	e.workflows = append(e.workflows, w)
	return e.Next.Init(w)
}

func (w *simulated) count() {
	w.calls, w.burst = w.calls+1, w.burst+1
	w.largestBurst = max(w.largestBurst, w.burst)
}

func (w *simulated) Sleep(ctx workflow.Context, d time.Duration) error {
	w.burst = 0
	return w.Next.Sleep(ctx, d)
}

func (w *simulated) NewTimer(ctx workflow.Context, d time.Duration) workflow.Future {
	w.timers++
	return w.Next.NewTimer(ctx, d)
}

func (w *simulated) ExecuteChildWorkflow(ctx workflow.Context, name string, args ...any) workflow.ChildWorkflowFuture {
	w.count()
	return w.Next.ExecuteChildWorkflow(ctx, name, args...)
}

func (w *simulated) ExecuteActivity(ctx workflow.Context, name string, args ...any) workflow.Future {
	future, result := workflow.NewFuture(ctx)
	if name == protocol.Seal {
		w.sealed = args[1].(sealPayload)
		result.SetValue(partition.Outcome{})
		return future
	}
	w.count()
	task := args[1].(int)
	var finished taskResult
	var failure error
	finished.Receipt.Offset, finished.Receipt.Length = int64(task), int64(w.copies[task])
	finished.Took, failure = w.script(task, w.copies[task])
	w.copies[task]++
	w.running++
	w.mostRunning = max(w.mostRunning, w.running)
	workflow.Go(ctx, func(ctx workflow.Context) {
		if err := w.Next.NewTimer(ctx, finished.Took).Get(ctx, nil); err != nil {
			w.cancelled, failure = w.cancelled+1, err
		}
		w.running--
		crossing := temporal.GetDefaultFailureConverter()
		result.Set(finished, crossing.FailureToError(crossing.ErrorToFailure(wire.EncodeFailure(failure))))
	})
	return future
}

// simulate runs a round. If it succeeds, the seal must have had each task's receipt in its place.
func simulate(t *testing.T, tasks, argBytes, slots int, script func(task, copy int) (time.Duration, error)) (*simulation, error) {
	t.Helper()
	var suite testsuite.WorkflowTestSuite
	suite.SetLogger(log.NewStructuredLogger(slog.New(slog.DiscardHandler)))
	env, s := suite.NewTestWorkflowEnvironment(), &simulation{script: script, copies: map[int]int{}}
	env.SetTestTimeout(5 * time.Minute)
	env.SetWorkerOptions(worker.Options{Interceptors: []interceptor.WorkerInterceptor{s}, DeadlockDetectionTimeout: time.Minute})
	Register(env, env)
	args := json.RawMessage(`"` + strings.Repeat("x", argBytes) + `"`)
	env.ExecuteWorkflow(roundWorkflow, roundPayload{Round: partition.Round{Tasks: tasks, Args: args}, Slots: slots, Heartbeat: protocol.HeartbeatTimeout})
	if err := env.GetWorkflowError(); err != nil {
		return s, wire.DecodeFailure(err)
	}
	for task := range tasks {
		if len(s.sealed.Receipts) != tasks || s.sealed.Receipts[task].Offset != int64(task) {
			t.Fatalf("receipt %d of %d is out of place", task, len(s.sealed.Receipts))
		}
	}
	return s, nil
}

// aboutAMinute ends tasks a hundred at a time, since the test suite hangs if over 1,000 timers fire together.
func aboutAMinute(task, _ int) (time.Duration, error) {
	return time.Minute + time.Duration(task/100)*time.Second, nil
}

func TestAWideRoundFillsTheFleetWithinTemporalsLimits(t *testing.T) {
	for _, c := range []struct{ tasks, argBytes, slots, least, most int }{
		{501, 100, 2, 501, 501}, {2100, 100, 2100, 2100, 2100}, {1500, 100, 16, 1000, 1000},
		{210, 40 << 10, 1000, 210, 210}, {17, 1700 << 10, 100, 17, 17},
	} {
		s, err := simulate(t, c.tasks, c.argBytes, c.slots, aboutAMinute)
		if err != nil || s.mostRunning < c.least || s.mostRunning > c.most {
			t.Errorf("%+v: %d tasks ran at once: %v", c, s.mostRunning, err)
		}
		for _, w := range s.workflows {
			if w.calls > 1000 || w.calls*c.argBytes > 10<<20 || w.largestBurst*c.argBytes > 2<<20 {
				t.Errorf("%+v: a workflow made %d calls, %d of them in one message", c, w.calls, w.largestBurst)
			}
		}
	}
}

func TestTheWidestRoundsReceiptsFitAPayload(t *testing.T) {
	var receipt partition.Receipt
	receipt.Attempt, receipt.Offset, receipt.Length, receipt.Sum = strings.Repeat("a", 12), 1<<40, 1<<30, 1<<64-1
	if text, _ := json.Marshal(receipt); (len(text)+1)*partition.MaxTasks > 1800<<10 {
		t.Errorf("a receipt is %s", text)
	}
}

func TestAFailureInAShardKeepsItsKind(t *testing.T) {
	for _, cause := range []error{fault.Inputf("a null id"), &partition.Lost{Round: 3}} {
		_, err := simulate(t, 501, 0, 0, func(task, _ int) (time.Duration, error) {
			return time.Minute, map[int]error{251: cause}[task]
		})
		got, _ := partition.LostRound(err)
		if want, _ := partition.LostRound(cause); err == nil || got != want || fault.InData(err) != fault.InData(cause) {
			t.Errorf("%v came out as %v", cause, err)
		}
	}
}

func TestStragglersGetOneMoreCopy(t *testing.T) {
	const m = time.Minute
	for name, c := range map[string]struct {
		tasks      int
		first      map[int]time.Duration // a minute for the others
		second     time.Duration
		took       time.Duration
		copied     int
		copiesWins bool
	}{
		"the copy wins":         {8, map[int]time.Duration{2: 60 * m, 5: 90 * m}, m, 4 * m, 2, true},
		"the first wins":        {8, map[int]time.Duration{2: 10 * m}, 10 * m, 10 * m, 1, false},
		"one of two":            {2, map[int]time.Duration{0: 60 * m}, m, 4 * m, 1, true},
		"in a shard":            {501, map[int]time.Duration{444: 60 * m}, m, 4 * m, 1, true},
		"a task alone":          {1, map[int]time.Duration{0: 60 * m}, m, 60 * m, 0, false},
		"slow is usual":         {4, map[int]time.Duration{0: 60 * m, 1: 61 * m}, m, 61 * m, 0, false},
		"tasks wait for a slot": {12, map[int]time.Duration{9: 2 * m, 10: 7 * m / 2, 11: 5 * m}, m, 5 * m, 0, false},
	} {
		s, err := simulate(t, c.tasks, 0, 0, func(task, copy int) (time.Duration, error) {
			if took, slow := c.first[task]; slow {
				return []time.Duration{took, c.second}[copy], nil
			}
			return m, nil
		})
		copied, won := 0, 0
		for task, receipt := range s.sealed.Receipts {
			copied, won = copied+s.copies[task]-1, won+int(receipt.Length)
		}
		got := fmt.Sprint(err, s.sealed.Took.Round(time.Second), copied, won == copied && won > 0)
		if want := fmt.Sprint(nil, c.took, c.copied, c.copiesWins); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestALosingCopyIsStoppedWhileTheRoundGoesOn(t *testing.T) {
	s, err := simulate(t, 8, 0, 0, func(task, copy int) (time.Duration, error) {
		if task == 0 || task == 1 && copy == 0 {
			return time.Hour, nil
		}
		return time.Minute, nil
	})
	if err != nil || s.cancelled == 0 || s.workflows[0].timers != 1 {
		t.Errorf("%d copies were stopped, with %d timers: %v", s.cancelled, s.workflows[0].timers, err)
	}
}

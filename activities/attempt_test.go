package activities

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/converter"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/testsuite"
	"go.temporal.io/sdk/workflow"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/wire"
)

func newSuite() *testsuite.WorkflowTestSuite {
	suite := new(testsuite.WorkflowTestSuite)
	suite.SetLogger(log.NewStructuredLogger(slog.New(slog.DiscardHandler)))
	return suite
}

// smallWorker never asks the server who else is live.
func smallWorker(live ...string) activities {
	return activities{name: "me", kind: "small", colleagues: &colleagues{asked: time.Now().Add(time.Hour), identities: live}}
}

// offer runs one activity to its end on a small worker, among the given colleagues. The outcome of
// each attempt, counted from 1, comes from a script.
func offer(t *testing.T, live []string, script func(attempt int) error) (attempts int, err error) {
	t.Helper()
	a, env := smallWorker(live...), newSuite().NewTestWorkflowEnvironment().SetTestTimeout(time.Minute)
	env.RegisterActivityWithOptions(func(ctx context.Context) error {
		return a.attempt(ctx, func(context.Context) error {
			attempts++
			return script(attempts)
		})
	}, activity.RegisterOptions{Name: protocol.Task})
	env.ExecuteWorkflow(func(ctx workflow.Context) error {
		return workflow.ExecuteActivity(workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
			StartToCloseTimeout: time.Hour, HeartbeatTimeout: time.Hour, RetryPolicy: &temporal.RetryPolicy{BackoffCoefficient: 1, MaximumAttempts: 1000},
		}), protocol.Task).Get(ctx, nil)
	})
	return attempts, wire.DecodeFailure(env.GetWorkflowError())
}

var tooLarge = activities{Options: Options{Memory: 64 << 20}}.admit(1 << 30)

func TestOnlyFaultsUseUpRetries(t *testing.T) {
	outage := errors.New("the store is down")
	attempts, err := offer(t, []string{"me#small", "other#large"}, func(attempt int) error {
		return []error{outage, tooLarge, errNoSlot}[attempt%3]
	})
	if attempts != 3*maxFaults || fault.KindOf(err) != fault.Permanent || !strings.Contains(err.Error(), outage.Error()) {
		t.Errorf("after %d attempts: %v", attempts, err)
	}
}

func TestAttemptsThatNeverAnswerAreCounted(t *testing.T) {
	attempts, err := offer(t, nil, func(int) error { panic("as if the worker had died") })
	if attempts != maxFaults || fault.KindOf(err) != fault.Permanent {
		t.Errorf("after %d attempts: %v", attempts, err)
	}
}

func TestAFaultInTheDataIsFinal(t *testing.T) {
	if attempts, err := offer(t, nil, func(int) error { return fault.Inputf("a null id") }); attempts != 1 || !fault.InData(err) {
		t.Errorf("after %d attempts: %v", attempts, err)
	}
}

func TestATaskThatAllRefuseFailsWithTheirReasonAndKeepsItsRounds(t *testing.T) {
	for _, reason := range []error{tooLarge, fault.Permanentf("s3://lake: %w", fault.ErrDenied)} {
		for hopeless, final := range map[time.Duration]bool{80 * time.Second: false, 115 * time.Second: true} {
			env, last := newSuite().NewTestActivityEnvironment(), time.Now().Add(-10*time.Second)
			env.SetHeartbeatDetails(record{Refusals: refusals{First: last, Last: last, Hopeless: hopeless}})
			env.RegisterActivityWithOptions(func(ctx context.Context) error {
				return smallWorker("me#small").attempt(ctx, func(context.Context) error { return reason })
			}, activity.RegisterOptions{Name: protocol.Task})
			_, err := env.ExecuteActivity(protocol.Task)
			var failure *temporal.ApplicationError
			if !errors.As(err, &failure) || failure.NonRetryable() != final || !strings.Contains(failure.Message(), reason.Error()) {
				t.Errorf("after %v: %v", hopeless, err)
			}
			if err = wire.DecodeFailure(err); final && (fault.KindOf(err) != fault.KindOf(reason) || fault.InData(err)) {
				t.Errorf("%v has the kind %q", err, fault.KindOf(err))
			}
		}
	}
}

func TestHeartbeatsEndWhenATaskStopsMoving(t *testing.T) {
	env, beats, looks := newSuite().NewTestActivityEnvironment(), 0, 0
	env.SetOnActivityHeartbeatListener(func(*activity.Info, converter.EncodedValues) { beats++ })
	env.RegisterActivityWithOptions(func(ctx context.Context) error {
		return beating(ctx, record{}, func() bool { looks++; return looks == 1 }, func(ctx context.Context) error {
			<-ctx.Done()
			return ctx.Err()
		})
	}, activity.RegisterOptions{Name: protocol.Task})
	if _, err := env.ExecuteActivity(protocol.Task); err == nil || !strings.Contains(err.Error(), errStalled.Error()) || beats != 1 {
		t.Errorf("after %d heartbeats: %v", beats, err)
	}
}

func TestTimeRunsOutOnlyWhileEveryWorkerRefuses(t *testing.T) {
	type refusal struct {
		second   int
		by, live string
	}
	for name, c := range map[string]struct {
		refusals []refusal
		hopeless int
	}{
		"alone":                 {[]refusal{{0, "s", "a#s"}, {20, "s", "a#s"}, {40, "s", "a#s"}}, 40},
		"one speaks for a kind": {[]refusal{{0, "s", "a#s b#s"}, {20, "s", "a#s b#s c#s"}}, 20},
		"a busy colleague":      {[]refusal{{0, "s", "a#s b#l"}, {20, "s", "a#s b#l"}, {9000, "s", "a#s b#l"}}, 0},
		"who then dies":         {[]refusal{{0, "s", "a#s b#l"}, {9000, "s", "a#s b#l"}, {9005, "s", "a#s"}}, 5},
		"who refuses too":       {[]refusal{{0, "s", "a#s b#l"}, {5, "l", "a#s b#l"}, {10, "s", "a#s b#l"}}, 10},
		"who arrives late":      {[]refusal{{0, "s", "a#s"}, {25, "s", "a#s"}, {30, "s", "a#s b#l"}}, 0},
		"an hour with nobody":   {[]refusal{{0, "s", "a#s"}, {3600, "s", "a#s"}}, 30},
		"one of two is denied":  {[]refusal{{0, "a", "a#s b#s"}, {20, "a", "a#s b#s"}}, 0},
		"both are denied":       {[]refusal{{0, "a", "a#s b#s"}, {20, "b", "a#s b#s"}}, 20},
		"a nameless colleague":  {[]refusal{{0, "s", "a#s b"}, {20, "s", "a#s b"}}, 0},
		"a nameless refuser":    {[]refusal{{0, "", "b"}, {20, "", "b"}}, 20},
	} {
		var all refusals
		for _, r := range c.refusals {
			all.add(r.by, time.Unix(int64(r.second), 0), strings.Fields(r.live))
		}
		if all.Hopeless != time.Duration(c.hopeless)*time.Second {
			t.Errorf("%s: all have refused for %v, want %d s", name, all.Hopeless, c.hopeless)
		}
	}
}

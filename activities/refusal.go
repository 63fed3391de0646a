package activities

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"go.temporal.io/sdk/activity"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/internal/wire"
)

const (
	// A longer gap between two refusals means that there was no worker, or only busy ones.
	longestGap = 30 * time.Second
	// longestHandBack is the longest that a task stays off its queue.
	longestHandBack = 5 * time.Second
	// colleaguesFresh is how long the server's list of workers is used.
	colleaguesFresh = 2 * time.Second
)

// isRefusal reports whether an error is this worker's own, so that another might not meet it.
func isRefusal(err error) bool {
	return errors.Is(err, errTooLarge) || errors.Is(err, store.ErrNotAllowed) || errors.Is(err, fault.ErrDenied)
}

// refusals are those of one activity. The times are the server's.
//
// A worker that refuses is idle, so it may be offered a task for hours while a better one is
// busy. Time therefore runs out only while every live worker is known to refuse. Workers of one
// kind have the same --memory and --allow, so one speaks for all; a denial speaks for one worker.
type refusals struct {
	// By holds kinds, and the names of workers.
	By    []string  `json:"by"`
	First time.Time `json:"first"`
	Last  time.Time `json:"last"`
	// Hopeless is how long all have refused.
	Hopeless time.Duration `json:"hopeless,omitempty"`
}

// add notes a refusal, given the identities of the live workers. It reports whether one of them may yet accept.
func (r *refusals) add(by string, now time.Time, live []string) (hope bool) {
	if r.First.IsZero() {
		r.First, r.Last = now, now
	}
	if !slices.Contains(r.By, by) {
		r.By = append(r.By, by)
	}
	hope = slices.ContainsFunc(live, func(identity string) bool {
		at := strings.LastIndex(identity, kindMark)
		if at < 0 {
			return !slices.Contains(r.By, "") // Workers made with Register have no name or kind.
		}
		return !slices.Contains(r.By, identity[:at]) && !slices.Contains(r.By, identity[at+1:])
	})
	if r.Hopeless += min(now.Sub(r.Last), longestGap); hope {
		r.Hopeless = 0
	}
	r.Last = now
	return hope
}

// handBack leaves an activity to other workers, or fails it if they have all refused for too long.
func (a activities) handBack(ctx context.Context, past record, reason error) error {
	by, now, refused := a.kind, activity.GetInfo(ctx).StartedTime, &past.Refusals
	if errors.Is(reason, fault.ErrDenied) {
		by = a.name
	}
	if !slices.Contains(refused.By, by) {
		activity.GetLogger(ctx).Warn("task handed back", "reason", reason.Error())
	}
	activity.GetMetricsHandler(ctx).Counter("cgmjob_hand_backs").Inc(1)
	hope := refused.add(by, now, a.colleagues.list(ctx, now))
	a.intake.pace(hope)
	if refused.Hopeless >= protocol.HandBackTimeout {
		final := fault.Permanentf
		if fault.KindOf(reason) == fault.BadInput {
			final = fault.Setupf
		}
		return wire.EncodeFailure(final("no worker would take the job for %v: %w", protocol.HandBackTimeout, reason))
	}
	// Pauses are short at first, since a better worker may be idle too.
	pause := max(now.Sub(refused.First)/20, time.Millisecond)
	if !hope {
		pause = max(refused.Hopeless/2, firstPause)
	}
	return past.excuse(ctx, protocol.HandedBack, fmt.Errorf("a worker handed a task back: %w", reason), min(pause, longestHandBack))
}

// colleagues are the live workers of one task queue.
type colleagues struct {
	mutex      sync.Mutex
	asked      time.Time
	identities []string
}

func (c *colleagues) list(ctx context.Context, now time.Time) []string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if time.Since(c.asked) > colleaguesFresh {
		ctx, cancel := context.WithTimeout(ctx, protocol.HeartbeatTimeout/4)
		defer cancel()
		var err error
		// A failure costs a few seconds of patience, which the next answer gives back.
		if c.identities, err = protocol.Workers(ctx, activity.GetClient(ctx), activity.GetInfo(ctx).TaskQueue, now); err != nil {
			activity.GetLogger(ctx).Warn("the task queue's workers cannot be listed", "error", err)
		}
		c.asked = time.Now()
	}
	return c.identities
}

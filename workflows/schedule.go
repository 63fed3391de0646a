package workflows

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/pipeline"
)

// Timetable says when a schedule starts its job.
type Timetable struct {
	// Cron has five fields, or is a word such as @daily or "@every 6h".
	Cron string `json:"cron"`
	// TimeZone is an IANA name. It applies to Cron, and to {date} and {time}. The default is UTC.
	TimeZone string `json:"time_zone"`
	// Overlap is what happens when the last job is still running: one of [Overlaps], by default "skip".
	Overlap string `json:"overlap"`
}

var overlapPolicies = map[string]enums.ScheduleOverlapPolicy{
	"skip":         enums.SCHEDULE_OVERLAP_POLICY_SKIP,
	"buffer-one":   enums.SCHEDULE_OVERLAP_POLICY_BUFFER_ONE,
	"buffer-all":   enums.SCHEDULE_OVERLAP_POLICY_BUFFER_ALL,
	"cancel-other": enums.SCHEDULE_OVERLAP_POLICY_CANCEL_OTHER,
	"allow-all":    enums.SCHEDULE_OVERLAP_POLICY_ALLOW_ALL,
}

// Overlaps lists the overlap policies.
func Overlaps() []string { return slices.Sorted(maps.Keys(overlapPolicies)) }

// Schedule is a Temporal Schedule that starts a job.
type Schedule struct {
	Name string `json:"name"`
	Timetable
	Job       string    `json:"job"`
	Output    string    `json:"output"`
	TaskQueue string    `json:"task_queue"`
	Paused    bool      `json:"paused"`
	Next      time.Time `json:"next,omitzero"`
	// LastJob is the id of the job that it started last.
	LastJob string `json:"last_job,omitempty"`
	// Skipped counts the starts that were dropped, because a job was still running or the server was down for too long.
	Skipped int `json:"skipped,omitempty"`
	// Warning names the next start that a change of daylight saving time will drop or double.
	Warning string `json:"warning,omitempty"`
}

// scheduleVersion stamps a schedule's memo. The first release's have no stamp, and the same form.
const scheduleVersion = 1

type storedSchedule struct {
	FormatVersion int `json:"format_version"`
	Schedule
}

// CreateSchedule has Temporal start a job by a timetable, each time with [pipeline.Spec.At] the
// scheduled time. The jobs' ids are the schedule's name and that time. A start at a time that a
// change of daylight saving skips or repeats is moved, to happen once on that day.
func CreateSchedule(ctx context.Context, c client.Client, queue, name string, when Timetable, spec pipeline.Spec, paused bool) (Schedule, error) {
	when.TimeZone, when.Overlap = cmp.Or(when.TimeZone, "UTC"), cmp.Or(when.Overlap, "skip")
	spec, err := spec.Resolve()
	if err == nil {
		err = when.check(spec)
	}
	if err != nil {
		return Schedule{}, err
	}
	_, err = c.ScheduleClient().Create(ctx, client.ScheduleOptions{
		ID: name, Paused: paused, Overlap: overlapPolicies[when.Overlap],
		Spec: client.ScheduleSpec{CronExpressions: []string{when.Cron}, TimeZoneName: when.TimeZone},
		Action: &client.ScheduleWorkflowAction{
			ID: name, Workflow: JobWorkflow, Args: []any{spec, when.TimeZone},
			TaskQueue: startQueue(queue, spec.Job), Memo: memoOf(spec, when.TimeZone),
		},
		// The server keeps a cron line only in compiled form.
		Memo: map[string]any{memoKey: storedSchedule{scheduleVersion, Schedule{Timetable: when, Job: spec.Job, Output: spec.Output, TaskQueue: queue}}},
	})
	var invalid *serviceerror.InvalidArgument
	switch {
	case errors.Is(err, temporal.ErrScheduleAlreadyRunning):
		return Schedule{}, fault.Inputf("there is a schedule %q already: delete it first, or choose another --name", name)
	case errors.As(err, &invalid):
		return Schedule{}, fault.Inputf("the schedule %q with --cron %q: %w", name, when.Cron, err)
	case err != nil:
		return Schedule{}, err
	}
	if err := moveStarts(ctx, c.ScheduleClient().GetHandle(ctx, name), when.TimeZone, spec); err != nil {
		return Schedule{}, fmt.Errorf("the schedule %q was made, but not adjusted to daylight saving time; delete it and create it again: %w", name, err)
	}
	return DescribeSchedule(ctx, c, name)
}

// moveStarts changes a schedule that exists, since only the server knows what a cron line means.
func moveStarts(ctx context.Context, handle client.ScheduleHandle, timeZone string, spec pipeline.Spec) error {
	zone, err := time.LoadLocation(timeZone)
	if err != nil {
		return err
	}
	var midnight time.Time
	usesTime := !reflect.DeepEqual(spec.At(midnight), spec.At(midnight.Add(time.Hour)))
	return handle.Update(ctx, client.ScheduleUpdateOptions{DoUpdate: func(in client.ScheduleUpdateInput) (*client.ScheduleUpdate, error) {
		schedule := in.Description.Schedule
		moved := moveUpsets(*schedule.Spec, zone, time.Now(), usesTime)
		if len(moved.Calendars) == len(schedule.Spec.Calendars) {
			return nil, temporal.ErrSkipScheduleUpdate
		}
		schedule.Spec = &moved
		return &client.ScheduleUpdate{Schedule: &schedule}, nil
	}})
}

func (t Timetable) check(spec pipeline.Spec) error {
	_, zoneErr := time.LoadLocation(t.TimeZone)
	switch {
	case strings.TrimSpace(t.Cron) == "":
		return fault.Inputf(`a schedule needs --cron, such as "0 2 * * *"`)
	case strings.Contains(t.Cron, "TZ="):
		return fault.Inputf("give the time zone as --time-zone, so that {date} and {time} follow it too")
	case zoneErr != nil || t.TimeZone == "Local":
		return fault.Inputf("--time-zone is a name such as Europe/Paris, not %q", t.TimeZone)
	case !slices.Contains(Overlaps(), t.Overlap):
		return fault.Inputf("--overlap is one of %s, not %q", strings.Join(Overlaps(), ", "), t.Overlap)
	case (pipeline.Spec{Output: spec.Output}).IsTemplate():
		return nil
	case t.Overlap == "allow-all":
		return fault.Inputf("jobs that overlap need outputs of their own: put {date} or {time} in --output")
	case !spec.Overwrite:
		return fault.Inputf("the second job would find the first one's result: put {date} or {time} in --output, or pass --overwrite")
	}
	return nil
}

// DescribeSchedule returns a schedule that [CreateSchedule] made, and refuses any other.
func DescribeSchedule(ctx context.Context, c client.Client, name string) (Schedule, error) {
	described, err := c.ScheduleClient().GetHandle(ctx, name).Describe(ctx)
	if err != nil && !isGone(err) {
		return Schedule{}, err
	}
	if err != nil || described.Memo.GetFields()[memoKey] == nil {
		return Schedule{}, fault.Inputf("cgmjob has no schedule %q in this namespace", name)
	}
	stored := decoded[storedSchedule](described.Memo.GetFields()[memoKey])
	if stored.FormatVersion > scheduleVersion {
		return Schedule{}, fault.Permanentf("the schedule %q has format version %d, and this cgmjob reads up to %d: upgrade it", name, stored.FormatVersion, scheduleVersion)
	}
	s := stored.Schedule
	s.Name, s.Paused = name, described.Schedule.State.Paused
	s.Skipped = described.Info.NumActionsSkippedOverlap + described.Info.NumActionsMissedCatchupWindow
	if zone, err := time.LoadLocation(s.TimeZone); err == nil && described.Schedule.Spec != nil {
		s.Warning = upsetWarning(*described.Schedule.Spec, zone, time.Now())
	}
	if next := described.Info.NextActionTimes; len(next) > 0 && !s.Paused {
		s.Next = next[0]
	}
	for _, action := range described.Info.RecentActions {
		if action.StartWorkflowResult != nil {
			s.LastJob = action.StartWorkflowResult.WorkflowID
		}
	}
	return s, nil
}

// ListSchedules returns the schedules of a task queue, by name. A new one takes a moment to appear.
func ListSchedules(ctx context.Context, c client.Client, queue string) ([]Schedule, error) {
	entries, err := c.ScheduleClient().List(ctx, client.ScheduleListOptions{})
	if err != nil {
		return nil, err
	}
	schedules := []Schedule{}
	for entries.HasNext() {
		entry, err := entries.Next()
		if err != nil {
			return nil, err
		}
		if decoded[Schedule](entry.Memo.GetFields()[memoKey]).TaskQueue != queue {
			continue
		}
		// The listing's own details lag, and it still names a schedule that was just deleted.
		if s, err := DescribeSchedule(ctx, c, entry.ID); err == nil {
			schedules = append(schedules, s)
		} else if !pipeline.IsBadInput(err) {
			return nil, err
		}
	}
	slices.SortFunc(schedules, func(a, b Schedule) int { return strings.Compare(a.Name, b.Name) })
	return schedules, nil
}

// TriggerSchedule starts a schedule's job for the present time, even if it is paused, and returns
// the job's id. The id is empty if the overlap policy skipped or put off the job.
func TriggerSchedule(ctx context.Context, c client.Client, name string) (id string, err error) {
	if _, err := DescribeSchedule(ctx, c, name); err != nil {
		return "", err
	}
	handle := c.ScheduleClient().GetHandle(ctx, name)
	before, err := handle.Describe(ctx)
	if err == nil {
		err = handle.Trigger(ctx, client.ScheduleTriggerOptions{})
	}
	// A job that is put off leaves no trace. With none running, it cannot be.
	for start := time.Now(); err == nil; time.Sleep(100 * time.Millisecond) {
		var after *client.ScheduleDescription
		if after, err = handle.Describe(ctx); err != nil {
			break
		}
		switch info := after.Info; {
		case info.NumActions > before.Info.NumActions:
			s, err := DescribeSchedule(ctx, c, name)
			return s.LastJob, err
		case info.NumActionsSkippedOverlap > before.Info.NumActionsSkippedOverlap:
			return "", nil
		case len(info.RunningWorkflows) > 0 && time.Since(start) > 5*time.Second:
			return "", nil
		case time.Since(start) > 2*time.Minute:
			return "", errors.New("the server accepted the trigger, and has started no job")
		}
	}
	return "", err
}

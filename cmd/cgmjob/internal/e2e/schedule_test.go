package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"go.temporal.io/sdk/client"

	"github.com/cgmjob/cgmjob/workflows"
)

func (f fleet) schedule(args ...string) workflows.Schedule {
	f.t.Helper()
	return parseJSON[workflows.Schedule](f.t, f.succeed(append(append([]string{"schedule"}, args...), "--json")...))
}

func (f fleet) schedules() []workflows.Schedule {
	f.t.Helper()
	return parseJSON[[]workflows.Schedule](f.t, f.succeed("schedule", "list", "--json"))
}

func TestAScheduleFillsURLsFromItsTimeAndZone(t *testing.T) {
	f := newFleet(t)
	g, name := f.paths("edges.csv", 5), f.queue+"-often"
	spec := f.write("job.yaml", fmt.Sprintf("job: components\ninput: [%s]\noutput: %s\noutput-format: csv\n", g.url, f.s3("{date}/{time}")))
	f.schedule("create", "--spec", spec, "--name", name, "--cron", "@every 2s", "--time-zone", "Asia/Kathmandu")
	eventually(t, "the schedule starts a job", func() bool { return len(f.list()) > 0 })
	if paused := f.schedule("pause", name); !paused.Paused || !paused.Next.IsZero() {
		t.Errorf("after a pause: %+v", paused)
	}
	job := f.list()[0]
	output := f.s3(job.Scheduled.UTC().Add(5*time.Hour + 45*time.Minute).Format("2006-01-02/150405"))
	if job.Schedule != name || job.Output != output || !strings.HasPrefix(job.ID, name) {
		t.Errorf("the job is %+v, want the output %s", job, output)
	}
	// With no worker yet the job is still running, so the next is skipped.
	requireText(t, f.start("schedule", "trigger", name).exits(t, 1).Log.String(), "still running")
	if listed := f.schedule("pause", name); listed.Skipped == 0 {
		t.Errorf("no skipped start is counted: %+v", listed)
	}
	f.worker()
	f.awaitState(job.ID, workflows.Completed)
	f.requireAnswer(output, g)

	// A scheduled job is resumed for its own time, not for the present.
	requireText(t, f.succeed("resume", job.ID, "--wait"), output)
	if jobs := f.list(); len(jobs) != 1 {
		t.Errorf("the jobs are %+v", jobs)
	}
	f.schedule("delete", name)
}

func TestAScheduleIsMadeTriggeredAndDeleted(t *testing.T) {
	f := newFleet(t)
	f.worker()
	g, name := f.paths("edges.csv", 5), f.queue+"-yearly"
	create := func(flags ...string) []string {
		return components("schedule create", g.url, f.s3("result"), append([]string{"--name", name, "--cron", "30 2 1 1 *", "--partitions", "1"}, flags...)...)
	}
	for flags, complaint := range map[string]string{
		"--overlap skip":                       "--overwrite",
		"--overwrite --overlap allow-all":      "outputs of their own",
		"--overwrite --overlap sometimes":      "buffer-one",
		"--overwrite --time-zone Mars/Olympus": "Mars/Olympus",
		"--overwrite --cron nightly":           "nightly",
	} {
		requireText(t, f.refuse(create(strings.Fields(flags)...)...), complaint)
	}
	requireText(t, f.succeed(create("--overwrite", "--paused", "--time-zone", "Asia/Tokyo")...), name, "paused")
	requireText(t, f.refuse(create("--overwrite")...), "already")

	f.succeed("schedule", "trigger", name, "--wait")
	f.requireAnswer(f.s3("result"), g)
	resumed := f.schedule("resume", name)
	if next := resumed.Next.UTC().Format("01-02 15:04"); resumed.Paused || next != "12-31 17:30" || resumed.Overlap != "skip" || resumed.LastJob == "" {
		t.Errorf("after resuming: %+v", resumed)
	}
	eventually(t, "the schedule is listed", func() bool { return len(f.schedules()) == 1 })
	f.schedule("delete", name)
	eventually(t, "the schedule is gone", func() bool { return len(f.schedules()) == 0 })
	requireText(t, f.refuse("schedule", "trigger", name), "no schedule")

	_, err := f.client().ScheduleClient().Create(t.Context(), client.ScheduleOptions{
		ID: name + "-later", Memo: map[string]any{"cgmjob": map[string]int{"format_version": 2}},
		Action: &client.ScheduleWorkflowAction{ID: name, Workflow: workflows.JobWorkflow, TaskQueue: f.queue},
	})
	must(t, err)
	if _, err := workflows.DescribeSchedule(t.Context(), f.client(), name+"-later"); err == nil || !strings.Contains(err.Error(), "format version 2") {
		t.Errorf("a later release's schedule gave: %v", err)
	}
}

// clockChange returns the next day on which the clocks of Paris jump from 02:00 to 03:00, or from 03:00 to 02:00.
func clockChange(month time.Month) time.Time {
	for year := time.Now().Year(); ; year++ {
		last := time.Date(year, month, 31, 0, 0, 0, 0, time.UTC)
		if sunday := last.AddDate(0, 0, -int(last.Weekday())); time.Until(sunday) > time.Hour {
			return sunday
		}
	}
}

func TestAScheduleStartsOnceOnTheDayThatTheClocksChange(t *testing.T) {
	f := newFleet(t)
	for _, day := range []time.Time{clockChange(time.March), clockChange(time.October)} {
		name, cron := f.queue+day.Month().String(), fmt.Sprintf("30 2 %d %d *", day.Day(), day.Month())
		f.succeed(components("schedule create", f.s3("edges"), f.s3("{date}"), "--name", name, "--cron", cron, "--time-zone", "Europe/Paris")...)
		handle := f.client().ScheduleClient().GetHandle(t.Context(), name)
		eventually(t, "the server has one start on "+day.Format(time.DateOnly), func() bool {
			described, err := handle.Describe(t.Context())
			must(t, err)
			next := described.Info.NextActionTimes
			return len(next) > 1 && next[0].Sub(day) < 24*time.Hour && next[1].Sub(day) > 24*time.Hour
		})
		if warning := f.schedule("pause", name).Warning; warning != "" {
			t.Error(warning)
		}

		// The first release made its schedules from the cron line alone.
		must(t, handle.Update(t.Context(), client.ScheduleUpdateOptions{DoUpdate: func(in client.ScheduleUpdateInput) (*client.ScheduleUpdate, error) {
			in.Description.Schedule.Spec = &client.ScheduleSpec{CronExpressions: []string{cron}, TimeZoneName: "Europe/Paris"}
			return &client.ScheduleUpdate{Schedule: &in.Description.Schedule}, nil
		}}))
		eventually(t, "the list warns", func() bool {
			return strings.Contains(f.start("schedule", "list").exits(t, 0).Log.String(), "02:30 on "+day.Format(time.DateOnly))
		})
		f.schedule("delete", name)
	}
}

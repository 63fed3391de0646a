package cli

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/cgmjob/cgmjob/internal/outlook"
	"github.com/cgmjob/cgmjob/pipeline"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

const (
	barWidth = 16
	// A round that lasts is logged again at this interval.
	logInterval    = 30 * time.Second
	redrawInterval = 50 * time.Millisecond
)

// progressDisplay redraws one line on a terminal, and logs a line for each round elsewhere.
type progressDisplay struct {
	to          io.Writer
	columns     int // of the terminal, or 0
	start, last time.Time
	round       int
	tracker     outlook.Tracker
}

func newProgressDisplay(to io.Writer) *progressDisplay {
	d := &progressDisplay{to: to, start: time.Now()}
	if file, ok := to.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		d.columns, _, _ = term.GetSize(int(file.Fd()))
	}
	return d
}

// expect lets the display say how far a job has to go, if so many of its tasks run at once.
func (d *progressDisplay) expect(name string, cores int) *progressDisplay {
	for _, known := range job.Registered() {
		if known.Name == name && len(known.Cost) > 0 {
			d.tracker = outlook.Tracker{Profile: roundsOf(known.Cost), Cores: cores}
		}
	}
	return d
}

// roundsOf takes the rounds of the runs that come nearest to one task, and to outlook.ProfiledTasks.
func roundsOf(profile job.Profile) outlook.Profile {
	near := func(tasks float64) float64 {
		away := func(run job.Measured) float64 { return math.Abs(math.Log(float64(run.Partitions) / tasks)) }
		return float64(slices.MinFunc(profile, func(a, b job.Measured) int { return cmp.Compare(away(a), away(b)) }).Rounds)
	}
	return outlook.Profile{Whole: near(1), Split: near(outlook.ProfiledTasks)}
}

func (d *progressDisplay) show(p pipeline.Progress) {
	interval := logInterval
	if d.columns > 0 {
		interval = redrawInterval
	}
	if p.Round == d.round && time.Since(d.last) < interval {
		return
	}
	d.round, d.last = p.Round, time.Now()
	view := d.tracker.See(d.last, p.Round, p.Step, p.Tasks, p.TasksDone)
	if d.columns == 0 {
		d.log(p, view)
		return
	}
	line := progressLine(p, view, time.Since(d.start))
	_, _ = fmt.Fprint(d.to, "\r\x1b[K", line[:min(len(line), d.columns-1)])
}

func (d *progressDisplay) log(p pipeline.Progress, view outlook.View) {
	fields := []any{"number", p.Round, "step", p.Step, "tasks", p.Tasks, "done", p.TasksDone, "phase", view.Phase}
	if view.Expected > 0 {
		fields = append(fields, "expected", view.Expected)
	}
	if view.Left > 0 {
		fields = append(fields, "left", roughTime(view.Left))
	}
	slog.New(slog.NewTextHandler(d.to, nil)).Info("round", fields...)
}

// progressLine has a bar for the whole job. Where there is no telling how long that is, it counts the round's tasks.
func progressLine(p pipeline.Progress, view outlook.View, elapsed time.Duration) string {
	if view.Expected == 0 {
		return fmt.Sprintf("round %d, %d of %d tasks, %s: %s", p.Round, p.TasksDone, p.Tasks, elapsed.Round(time.Second), view.Phase)
	}
	filled := int(barWidth * view.Done)
	line := fmt.Sprintf("[%s%s] round %d of ~%d, %s", strings.Repeat("#", filled), strings.Repeat("-", barWidth-filled), p.Round, view.Expected, elapsed.Round(time.Second))
	if view.Left > 0 {
		line += ", ~" + roughTime(view.Left) + " left"
	}
	return line + ": " + view.Phase
}

// roughTime claims no more than an estimate knows.
func roughTime(d time.Duration) string {
	switch {
	case d >= 100*time.Minute:
		return fmt.Sprintf("%.0fh", d.Hours())
	case d >= 90*time.Second:
		return fmt.Sprintf("%.0fm", d.Minutes())
	case d >= 20*time.Second:
		d = d.Round(10 * time.Second)
	}
	return fmt.Sprintf("%.0fs", max(d.Seconds(), 1))
}

func (d *progressDisplay) wait(reason string) {
	if d.close(); d.columns == 0 {
		slog.New(slog.NewTextHandler(d.to, nil)).Info("waiting", "reason", reason)
	} else {
		_, _ = fmt.Fprintln(d.to, "waiting:", reason)
	}
}

func (d *progressDisplay) close() {
	if d.columns > 0 && d.round > 0 {
		_, _ = fmt.Fprint(d.to, "\r\x1b[K")
	}
}

package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const logName = "runs.jsonl"

// run is one measurement, and one line of the log.
type run struct {
	Started  time.Time `json:"started"`
	Version  string    `json:"version"`
	Suite    string    `json:"suite"`
	Program  string    `json:"program"`
	Job      string    `json:"job"`
	Workload string    `json:"workload"`
	Edges    int64     `json:"edges"`
	Flags    []string  `json:"flags"`
	Pass     int       `json:"pass"`
	usage
	PeakWork int64           `json:"peak_work_bytes,omitempty"`
	Summary  map[string]any  `json:"summary,omitempty"`
	Cost     json.RawMessage `json:"cost,omitempty"`
	rounds   int
}

// contender is one way to do a job. Its measure fills in the figures of a run.
type contender struct {
	program, job string
	input        workload
	flags        []string
	measure      func(context.Context, *run) error
	runs         []run
}

// inTurn lets contenders alternate, so that a machine's slow spells fall on all of them alike.
// Every pass ends by comparing their answers.
func (b *bench) inTurn(ctx context.Context, passes int, contenders ...*contender) error {
	for pass := 1; pass <= passes; pass++ {
		var finished []run
		for _, c := range contenders {
			r := run{
				Started: time.Now().UTC(), Version: b.version, Suite: b.suite, Pass: pass,
				Program: c.program, Job: c.job, Workload: c.input.shape, Edges: c.input.edges, Flags: append([]string{}, c.flags...),
			}
			if err := c.measure(ctx, &r); err != nil {
				return err
			}
			b.progress("%s, pass %d of %d: %s: %s", c.input, pass, passes, r.name(), secondsText(r.Seconds))
			if err := b.log(r); err != nil {
				return err
			}
			c.runs, finished = append(c.runs, r), append(finished, r)
		}
		if err := compareAnswers(finished); err != nil {
			return err
		}
	}
	return nil
}

func (r run) name() string { return strings.Join(append([]string{r.Program, r.Job}, r.Flags...), " ") }

func (b *bench) log(r run) error {
	b.measured++
	file, err := os.OpenFile(filepath.Join(b.dir, logName), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(json.NewEncoder(file).Encode(r), file.Close())
}

func (c *contender) seconds() float64 { return c.median(func(r run) float64 { return r.Seconds }) }
func (c *contender) rounds() float64 {
	return c.median(func(r run) float64 { return float64(r.rounds) })
}

// cell gives the medians of time and peak RSS.
func (c *contender) cell() string {
	return secondsText(c.seconds()) + ", " + mebibytesText(c.median(func(r run) float64 { return float64(r.PeakRSS) }))
}

func (c *contender) median(figure func(run) float64) float64 {
	var values []float64
	for _, r := range c.runs {
		values = append(values, figure(r))
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

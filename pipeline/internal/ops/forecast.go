package ops

import (
	"cmp"
	"context"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/catalogue"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/report"
	"github.com/cgmjob/cgmjob/pipeline/internal/spec"
)

// Forecast says what a job would do.
type Forecast struct {
	Job   string `json:"job"`
	JobID string `json:"job_id"`
	// Input's Rows and IDType come from a sample, unless RowsExact.
	Input     report.InputReport `json:"input"`
	RowsExact bool               `json:"rows_exact"`
	// Previews show how the first rows of each source are read.
	Previews []ingest.Preview `json:"previews"`
	// Warnings are those that the starts of the files give. The job may find more.
	Warnings []string `json:"warnings"`
	// Output is "new", "replace", or "finished" if it holds this job's result already. It and JobID
	// are empty if the spec names no output.
	Output string `json:"output"`
	Memory int64  `json:"memory"`
	// Estimate is zero if the job has no cost profile.
	Estimate Estimate `json:"estimate"`
}

// Capacity is what a runner offers a job.
type Capacity struct {
	// Memory is a task's budget if the spec names none.
	Memory int64
	// Cores is how many tasks are expected to run at once, if the spec does not say.
	Cores int
}

// Foresee inspects a job's input, and refuses what planning would. It writes nothing.
func Foresee(ctx context.Context, stores *store.Stores, s spec.Spec, capacity Capacity) (*Forecast, error) {
	order, err := catalogue.OpenInput(stores, s)
	if err == nil && s.Output != "" {
		order, err = catalogue.Open(ctx, stores, s)
	}
	if err != nil {
		return nil, err
	}
	files, err := order.List(ctx)
	if err != nil {
		return nil, err
	}
	f := &Forecast{Job: order.Job.Name, JobID: order.Place.JobID, Memory: cmp.Or(s.Memory, max(capacity.Memory, spec.MinMemory))}
	if f.Output, err = fateOfOutput(ctx, order, files); err != nil {
		return nil, err
	}
	survey, err := order.Survey(ctx, files)
	if err != nil {
		return nil, err
	}
	previews, warnings, err := survey.Previews(ctx, stores)
	if err == nil && s.Strict {
		err = ingest.Strictly(warnings)
	}
	if err != nil {
		return nil, err
	}
	f.Previews, f.Warnings = append([]ingest.Preview{}, previews...), append(append([]string{}, survey.Warnings...), warnings...)
	var all ingest.Size
	for i, source := range survey.Sources {
		size, err := survey.Size(ctx, stores, source)
		if err != nil {
			return nil, err
		}
		if all.Rows += size.Rows; i > 0 {
			continue
		}
		f.Input = report.DescribeInput(survey.Sources, size.Rows, formats.Int, files.Version)
		if f.RowsExact, all.IDBytes = size.Exact, size.IDBytes; size.IDBytes > 0 {
			f.Input.IDType = string(formats.String)
		}
	}
	if len(order.Job.Cost) == 0 {
		return f, nil
	}
	config := partition.Config{Memory: f.Memory, Partitions: s.Partitions, Cores: cmp.Or(s.Tasks, capacity.Cores)}
	return f, partition.Drive(config, nil, func(m *partition.Machine) {
		f.Estimate = estimate(m, order.Job.Cost, all, survey.Sources[0].Direct, ruleOfWork(order.Spec))
	})
}

// ruleOfWork takes the work to lie beside the input, if the spec has no other place for it.
func ruleOfWork(s spec.Spec) storeRule {
	if at, err := store.Parse(cmp.Or(s.Work, s.Output, s.Input[0])); err == nil && !at.Local() {
		return inBucket
	}
	return onDisk
}

func fateOfOutput(ctx context.Context, order catalogue.Order, files catalogue.Files) (string, error) {
	if order.Spec.Output == "" {
		return "", nil
	}
	old, finished, err := catalogue.ClaimOutput(ctx, order.Site.Output, order.Spec, files.Version, false)
	stale := false
	if finished {
		stale, _, err = order.Reconsider(ctx, files)
	}
	switch {
	case stale || len(old) > 0:
		return "replace", err
	case finished:
		return "finished", err
	}
	return "new", err
}

package pipeline

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
	"github.com/cgmjob/cgmjob/pipeline/internal/site"
)

// PlanVersion rises whenever a driver or a step changes what it does. Rounds of another version
// are recomputed, and workers of another version never run a job's tasks.
const PlanVersion = 2

// Plan is a job that is ready to run. It survives JSON, and its size does not grow with the input.
type Plan struct {
	Spec  Spec  `json:"spec"`
	Place Place `json:"place"`
	// Finished says that the output holds this job's result for these inputs already.
	Finished bool             `json:"finished,omitempty"`
	Config   partition.Config `json:"config"`
	Detail   planDetail       `json:"detail"`
}

type planDetail struct {
	Started      time.Time
	InputVersion string
	Sources      []ingest.Surveyed
	Facts        map[string]int64 `json:",omitempty"`
}

// Capacity is what a runner offers a job.
type Capacity struct {
	// Memory is a task's budget if the spec names none.
	Memory int64
	// Cores is how many tasks are expected to run at once.
	Cores int
}

// Plan checks a spec against the stores, inspects its input and prepares its work folder.
// It also finishes publishing a result that an earlier run left half published.
func (h *Host) Plan(ctx context.Context, spec Spec, capacity Capacity) (Plan, error) {
	plan := Plan{Detail: planDetail{Started: time.Now(), Facts: map[string]int64{}}}
	var err error
	if plan.Spec, err = spec.Resolve(); err != nil {
		return plan, err
	}
	if plan.Place, err = plan.Spec.place(); err != nil {
		return plan, err
	}
	s, err := h.site(ctx, plan.Place)
	if err != nil {
		return plan, err
	}
	if err := results.Recover(ctx, s.Output, plan.Place.JobID); err != nil {
		return plan, unusable("--output", err)
	}
	listing, err := h.list(ctx, &plan, s)
	if err != nil {
		return plan, err
	}
	if _, plan.Finished, err = plan.startSwap(ctx, s.Output); err != nil || plan.Finished {
		return plan, err
	}
	survey, err := listing.Survey(ctx, &h.stores)
	if err != nil {
		return plan, err
	}
	plan.Detail.Sources = survey.Sources
	plan.Config = partition.Config{
		Identity: fmt.Sprintf("%s %s %d", plan.Place.JobID, plan.Detail.InputVersion, PlanVersion),
		Memory:   capacity.Memory, Partitions: plan.Spec.Partitions, Cores: capacity.Cores,
	}
	if spec.Memory > 0 {
		plan.Config.Memory = spec.Memory
	}
	if err := plan.prepare(ctx, s); err != nil {
		return plan, err
	}
	return plan, survey.Save(ctx, s.Work)
}

// list finds the job's files, and sets the plan's input version.
func (h *Host) list(ctx context.Context, plan *Plan, s site.Site) (listing ingest.Listing, err error) {
	job, err := jobNamed(plan.Spec.Job)
	if err != nil {
		return listing, err
	}
	for _, url := range plan.Spec.Input {
		input, err := store.Parse(url)
		if err != nil {
			return listing, err
		}
		for _, own := range []store.Location{s.Output.Location.Join(job.Tables[0]), s.Work.Location} {
			if !own.Contains(input) && ingest.Covers(input, own.Join("part-00000."+plan.Spec.outputFormat())) {
				return listing, fault.Inputf("%s lies inside the input %s, so a later run would read it as data: put it elsewhere", own, input)
			}
		}
	}
	sources, err := job.sources(&planner{plan.Spec, ctx, h, plan.Detail.Facts})
	if err != nil {
		return listing, err
	}
	if listing, err = ingest.List(ctx, &h.stores, sources); err != nil {
		return listing, err
	}
	plan.Detail.InputVersion, err = listing.Version()
	return listing, err
}

// jobName is the file that says which job a work folder is for.
const jobName = "job.json"

// jobRecord is its content.
type jobRecord struct {
	Spec   Spec             `json:"spec"`
	Config partition.Config `json:"config"`
}

// prepare makes sure that the output can be written before any work is done, and drops rounds
// that can no longer be reused.
func (p Plan) prepare(ctx context.Context, s site.Site) error {
	probe := results.StagingFolder(p.Place.JobID) + "/probe"
	if err := s.Output.Put(ctx, probe, nil, store.Scratch); err != nil {
		return unusable("--output", err)
	}
	record, err := json.Marshal(jobRecord{p.Spec, p.Config})
	if err != nil {
		return err
	}
	stored, err := s.Work.Get(ctx, jobName)
	if bytes.Equal(stored, record) {
		return nil
	}
	var earlier jobRecord
	if err == nil && (json.Unmarshal(stored, &earlier) != nil || earlier.Config.Identity != p.Config.Identity) {
		err = s.Work.DeleteAll(ctx)
	}
	if err == nil || errors.Is(err, fs.ErrNotExist) {
		err = s.Work.Put(ctx, jobName, record, store.Scratch)
	}
	return unusable("--work", err)
}

// unusable makes a lasting refusal by a store into bad usage.
func unusable(flag string, err error) error {
	if fault.KindOf(err) == fault.Permanent {
		return fault.Inputf("%s cannot be written: %w", flag, err)
	}
	return err
}

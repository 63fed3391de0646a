package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
)

var (
	tightMemory       = []string{"--memory", "128MiB", "--parallel", "2"}
	sixteenPartitions = []string{"--partitions", "16"}
)

// cgmjob runs a job from file to file, on the local disk.
func (b *bench) cgmjob(job string, input workload, flags ...string) *contender {
	c := &contender{program: "cgmjob run", job: job, input: input, flags: flags}
	c.measure = func(ctx context.Context, r *run) error {
		return b.inScratch(func(output string) error { return measureJob(b.jobCommand(ctx, "run", c, output), r) })
	}
	return c
}

func (b *bench) jobCommand(ctx context.Context, verb string, c *contender, output string) *exec.Cmd {
	return command(ctx, b.binary, append([]string{verb, c.job, "--input", c.input.url, "--output", output, "--json"}, c.flags...)...)
}

func measureJob(cmd *exec.Cmd, r *run) error {
	stdout, used, err := execute(cmd)
	if err != nil {
		return err
	}
	var report struct {
		Summary map[string]any
		Cost    json.RawMessage
	}
	var cost struct{ Rounds int }
	if err = json.Unmarshal(stdout, &report); err == nil {
		err = json.Unmarshal(report.Cost, &cost)
	}
	if err != nil {
		return fmt.Errorf("the report of %s: %w", cmd, err)
	}
	r.usage, r.Summary, r.Cost, r.rounds = used, report.Summary, report.Cost, cost.Rounds
	return nil
}

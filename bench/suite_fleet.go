package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
)

const (
	fleetWorkers = 2
	lake         = "s3://lake"
)

func (b *bench) fleet(ctx context.Context) error {
	if !b.wants("components", "road") {
		return nil
	}
	if _, err := exec.LookPath(b.devstack); err != nil {
		return fmt.Errorf("%w: run \"make devstack\", or pass -devstack", err)
	}
	return b.inScratch(func(state string) error {
		ctx, abort := context.WithCancelCause(ctx)
		defer abort(nil)
		running := &servers{logs: b.dir, abort: abort}
		defer running.stop()
		err := b.raceFleet(ctx, running, state)
		if err != nil {
			err = errors.Join(context.Cause(ctx), err)
		}
		return err
	})
}

func (b *bench) raceFleet(ctx context.Context, running *servers, state string) error {
	environment, err := b.startDevstack(ctx, running, state)
	if err != nil {
		return err
	}
	var workers []*server
	for i := range fleetWorkers {
		worker, err := running.start(fmt.Sprint("worker-", i+1), environment, b.binary, "worker", "--parallel", "1", "--allow", lake)
		if err != nil {
			return err
		}
		workers = append(workers, worker)
	}
	input := b.scaled("road", 16*million)
	input.url = lake + "/road.parquet"
	b.progress("generating %s", input)
	generate := command(ctx, b.binary, input.generateArgs(input.url)...)
	generate.Env = environment
	if _, _, err := execute(generate); err != nil {
		return err
	}
	onLake := func(verb string, flags ...string) *contender {
		c := &contender{program: "cgmjob " + verb, job: "components", input: input, flags: slices.Concat(sixteenPartitions, flags)}
		c.measure = func(ctx context.Context, r *run) error {
			// The store is new, and so is each run's output.
			cmd := b.jobCommand(ctx, verb, c, fmt.Sprintf("%s/%s-%d", lake, verb, r.Pass))
			cmd.Env = environment
			return measureJob(cmd, r)
		}
		return c
	}
	submitted, local := onLake("submit", "--wait"), onLake("run")
	if err := b.inTurn(ctx, b.runs, submitted, local); err != nil {
		return err
	}
	var workerRSS int64
	for _, worker := range workers {
		workerRSS = max(workerRSS, peakRSS(worker.stop()))
	}
	times := newTable("A fleet on S3 with "+flagsText(sixteenPartitions), "workload", "`submit` to two workers", "a worker's peak RSS", "`run`", "rounds")
	times.add(input.String(), secondsText(submitted.seconds()), mebibytesText(float64(workerRSS)), local.cell(), fmt.Sprint(submitted.rounds()))
	times.print()
	targets := newRatioTable("A fleet: targets")
	targets.add(target{atMost, 2}.judge(submitted, "submit / run", submitted.seconds()/local.seconds())...)
	targets.print()
	return nil
}

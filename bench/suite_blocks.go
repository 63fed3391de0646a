package main

import "context"

func (b *bench) blocks(ctx context.Context) error {
	times := newTable("Blocks and ears", "job", "workload", "cgmjob", flagsText(tightMemory), "igraph, no I/O")
	targets := newRatioTable("Blocks and ears: targets")
	defer targets.print()
	defer times.print()
	social, road := b.scaled("social", 32*million), b.scaled("road", 16*million)
	for _, c := range []struct {
		job        string
		input      workload
		overIgraph float64 // the least speed-up, or 0 where igraph has no such job
		alsoTight  bool
	}{{"blocks", social, 8, false}, {"blocks", road, 3, true}, {"ears", road, 0, true}} {
		if !b.wants(c.job, c.input.shape) {
			continue
		}
		input, err := b.generated(ctx, c.input)
		if err != nil {
			return err
		}
		var tight, igraph *contender
		ample := b.cgmjob(c.job, input)
		contenders := []*contender{ample}
		if c.alsoTight {
			tight = b.cgmjob(c.job, input, tightMemory...)
			contenders = append(contenders, tight)
		}
		if c.overIgraph > 0 {
			if igraph, err = b.inMemory(ctx, "igraph", c.job, input); err != nil {
				return err
			}
			contenders = append(contenders, igraph)
		}
		if err := b.inTurn(ctx, b.runs, contenders...); err != nil {
			return err
		}
		tightCell, igraphCell := "-", "-"
		if igraph != nil {
			igraphCell = igraph.cell()
			targets.add(target{atLeast, c.overIgraph}.judge(ample, "igraph / cgmjob", igraph.seconds()/ample.seconds())...)
		}
		if tight != nil {
			tightCell = tight.cell()
			targets.add(target{atMost, 6}.judge(tight, "128MiB / ample memory", tight.seconds()/ample.seconds())...)
		}
		times.add(c.job, input.String(), ample.cell(), tightCell, igraphCell)
	}
	return nil
}

package main

import (
	"context"
	"fmt"
)

func (b *bench) scaling(ctx context.Context) error {
	times := newTable("Scaling with "+flagsText(sixteenPartitions), "job", "workload", "cgmjob", "rounds")
	targets := newRatioTable("Scaling: targets")
	defer targets.print()
	defer times.print()
	for _, c := range []struct{ job, shape string }{{"components", "road"}, {"blocks", "road"}, {"ears", "road"}, {"tree", "tree"}} {
		if !b.wants(c.job, c.shape) {
			continue
		}
		var sizes []*contender
		for _, edges := range []int64{4 * million, 40 * million} {
			input, err := b.generated(ctx, b.scaled(c.shape, edges))
			if err != nil {
				return err
			}
			sizes = append(sizes, b.cgmjob(c.job, input, sixteenPartitions...))
		}
		if err := b.inTurn(ctx, b.runs, sizes...); err != nil {
			return err
		}
		for _, size := range sizes {
			times.add(c.job, size.input.String(), size.cell(), fmt.Sprint(size.rounds()))
		}
		small, large := sizes[0], sizes[1]
		targets.add(target{atMost, 13}.judge(large, "time / that on "+small.input.String(), large.seconds()/small.seconds())...)
		targets.add(target{atMost, 1.25}.judge(large, "rounds / those on "+small.input.String(), large.rounds()/small.rounds())...)
	}
	return nil
}

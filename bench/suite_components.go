package main

import "context"

func (b *bench) components(ctx context.Context) error {
	const job = "components"
	times := newTable("Components", "workload", "decoding alone", "cgmjob", flagsText(tightMemory), "DuckDB", "scipy, no I/O")
	targets := newRatioTable("Components: targets")
	defer targets.print()
	defer times.print()
	for _, input := range []workload{
		b.scaled("social", 32*million), b.scaled("road", 16*million), b.scaled("path", 16*million), b.scaled("records", 8*million),
	} {
		if !b.wants(job, input.shape) {
			continue
		}
		input, err := b.generated(ctx, input)
		if err != nil {
			return err
		}
		duckDB, err := b.duckDB(ctx, input)
		if err != nil {
			return err
		}
		decoding, ample, tight := floor(input), b.cgmjob(job, input), b.cgmjob(job, input, tightMemory...)
		// Decoding goes first, and so brings the file into the page cache for all.
		contenders := []*contender{decoding, ample, tight, duckDB}
		var scipy *contender
		if input.shape != "records" {
			if scipy, err = b.inMemory(ctx, "scipy", job, input); err != nil {
				return err
			}
			contenders = append(contenders, scipy)
		}
		if err := b.inTurn(ctx, b.runs, contenders...); err != nil {
			return err
		}
		targets.add(target{atLeast, 4}.judge(ample, "DuckDB / cgmjob", duckDB.seconds()/ample.seconds())...)
		targets.add(target{atLeast, 1}.judge(tight, "DuckDB / cgmjob in 128MiB", duckDB.seconds()/tight.seconds())...)
		scipyCell := "-"
		if scipy != nil {
			scipyCell = scipy.cell()
			targets.add(target{above, 1}.judge(ample, "scipy / cgmjob", scipy.seconds()/ample.seconds())...)
		}
		times.add(input.String(), secondsText(decoding.seconds()), ample.cell(), tight.cell(), duckDB.cell(), scipyCell)
	}
	return nil
}

package cli

import (
	"cmp"
	"runtime"

	"github.com/urfave/cli/v2"

	"github.com/cgmjob/cgmjob/internal/memory"
	"github.com/cgmjob/cgmjob/pipeline"
)

var _ = addCommand(func() *cli.Command {
	flags := func() []cli.Flag { return []cli.Flag{parallelFlag(), jsonFlag(), profileFlag()} }
	return &cli.Command{
		Name: "run", Usage: "run a job in this process",
		UsageText: "cgmjob run JOB --input URL --output URL [flags]",
		Description: "Running the same command again resumes it. For example:\n\n  cgmjob run components --input edges.parquet --output result\n" +
			"  cgmjob run --spec job.yaml",
		Subcommands: jobCommands("run", flags, runJob),
	}
})

func parallelFlag() cli.Flag {
	return countFlag("parallel", "run `N` tasks at once", "the number of cores", nil)
}

func parallel(c *cli.Context) int { return cmp.Or(c.Int("parallel"), runtime.GOMAXPROCS(0)) }

func runJob(c *cli.Context, spec pipeline.Spec) error {
	stopProfile, err := startProfile(c)
	if err != nil {
		return err
	}
	defer stopProfile()
	memory.Limit(parallel(c), cmp.Or(spec.Memory, memory.DefaultBudget(parallel(c))))
	defer memory.KeepPages()()
	display := newProgressDisplay(c.App.ErrWriter).expect(spec.Job, cmp.Or(spec.Tasks, parallel(c)))
	var told []string
	warn := func(warning string) {
		printWarning(c, warning)
		told = append(told, warning)
	}
	report, err := pipeline.Run(c.Context, spec, pipeline.RunOptions{Parallel: parallel(c), Progress: display.show, Warn: warn, Waiting: display.wait})
	display.close()
	if err != nil {
		return err
	}
	return printReport(c, report, told...)
}

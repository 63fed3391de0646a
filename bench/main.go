// Command bench times the cgmjob binary beside its peers, and compares the results with the
// project's targets. See README.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
)

var suites = map[string]func(*bench, context.Context) error{
	"components": (*bench).components, "blocks": (*bench).blocks, "fleet": (*bench).fleet,
	"scaling": (*bench).scaling, "small": (*bench).small, "billion": (*bench).billion,
}

var defaultSuites = []string{"components", "blocks", "fleet", "scaling", "small"}

type options struct {
	binary, devstack, python, dir string
	runs                          int
	scale                         float64
	only                          []string
	suites                        []string
}

func main() {
	o, err := parseOptions(os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	// Dying of any of these would leave servers and gigabytes behind.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	err = runSuites(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func parseOptions(args []string) (o options, err error) {
	known := strings.Join(defaultSuites, ", ") + " and billion"
	flags := flag.NewFlagSet("bench", flag.ExitOnError)
	flags.StringVar(&o.binary, "binary", "bin/cgmjob", "the cgmjob `program` to time")
	flags.StringVar(&o.devstack, "devstack", "bin/devstack", "the `program` that serves the fleet suite")
	flags.StringVar(&o.python, "python", "/usr/bin/python3", "a Python `program` that has scipy and igraph")
	flags.StringVar(&o.dir, "dir", "out/bench", "the `folder` for workloads, peers, results and "+logName)
	flags.IntVar(&o.runs, "runs", 3, "how many passes each median is taken from")
	flags.Float64Var(&o.scale, "scale", 1, "multiply the workloads' sizes, for a quick trial")
	flags.Func("only", "keep the cases with this `name` as their job or workload; repeat it to name both", func(name string) error {
		o.only = append(o.only, name)
		return nil
	})
	flags.Usage = func() {
		fmt.Fprintf(flags.Output(), "Usage: go run ./bench [flags] [SUITE...]\nThe suites are %s; by default all but the last.\n", known)
		flags.PrintDefaults()
	}
	// Flags may follow suites, where the parser stops.
	for {
		if err := flags.Parse(args); err != nil {
			return o, err
		}
		if flags.NArg() == 0 {
			break
		}
		if suites[flags.Arg(0)] == nil {
			return o, fmt.Errorf("%q is not a suite: there are %s", flags.Arg(0), known)
		}
		o.suites, args = append(o.suites, flags.Arg(0)), flags.Args()[1:]
	}
	if o.suites == nil {
		o.suites = defaultSuites
	}
	if o.runs > 0 && o.scale > 0 {
		return o, nil
	}
	return o, errors.New("-runs and -scale must be above 0")
}

// wants applies -only.
func (o options) wants(job, shape string) bool {
	return !slices.ContainsFunc(o.only, func(name string) bool { return name != job && name != shape })
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// bench is one invocation's state.
type bench struct {
	options
	suite    string // the one that is running
	version  string
	measured int
}

func runSuites(ctx context.Context, o options) (err error) {
	b := &bench{options: o}
	if b.binary, err = exec.LookPath(b.binary); err != nil {
		return fmt.Errorf("%w: run \"make build\", or pass -binary", err)
	}
	if b.dir, err = filepath.Abs(b.dir); err != nil {
		return err
	}
	if err := os.MkdirAll(b.dir, 0o777); err != nil {
		return err
	}
	version, _, err := execute(command(ctx, b.binary, "--version"))
	if err != nil {
		return err
	}
	b.version = strings.TrimSpace(string(version))
	fmt.Printf("%s, on %s/%s with %d cores. Runs for each median: %d.\n", b.version, runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), b.runs)
	if b.scale != 1 {
		fmt.Printf("Sizes are multiplied by %g. The targets are meant for full sizes.\n", b.scale)
	}
	for _, b.suite = range b.suites {
		if err := suites[b.suite](b, ctx); ctx.Err() != nil {
			return errors.New("interrupted")
		} else if err != nil {
			return fmt.Errorf("%s: %w", b.suite, err)
		}
	}
	if b.measured == 0 {
		return fmt.Errorf("-only %s leaves no case in %s", strings.Join(b.only, " -only "), strings.Join(b.suites, ", "))
	}
	return nil
}

func (b *bench) progress(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", b.suite, fmt.Sprintf(format, args...))
}

// inScratch lends a path at which nothing exists, since cgmjob does not repeat a finished job.
func (b *bench) inScratch(use func(folder string) error) error {
	folder := filepath.Join(b.dir, "scratch")
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	return errors.Join(use(folder), os.RemoveAll(folder))
}

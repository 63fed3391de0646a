package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"time"

	"github.com/cgmjob/cgmjob/internal/bytesize"
)

const workPollInterval = 250 * time.Millisecond

func (b *bench) billion(ctx context.Context) error {
	flags := []string{"--memory", "1GiB", "--parallel", "2"}
	times := newTable("One large run with "+flagsText(flags), "job", "workload", "cgmjob", "rounds", "peak work space")
	defer times.print()
	for _, job := range []string{"components", "bridges"} {
		if !b.wants(job, "social") {
			continue
		}
		input, err := b.generated(ctx, b.scaled("social", 1000*million))
		if err != nil {
			return err
		}
		c := b.cgmjob(job, input, flags...)
		c.measure = func(ctx context.Context, r *run) error {
			return b.inScratch(func(output string) error {
				stop := watchSize(filepath.Join(output, "_work"))
				err := measureJob(b.jobCommand(ctx, "run", c, output), r)
				if r.PeakWork = stop(); err != nil {
					return errors.Join(err, fmt.Errorf("its work space had reached %s", bytesize.Format(r.PeakWork)))
				}
				return nil
			})
		}
		if err := b.inTurn(ctx, 1, c); err != nil {
			return err
		}
		times.add(job, input.String(), c.cell(), fmt.Sprint(c.rounds()), bytesize.Format(c.runs[0].PeakWork))
	}
	return nil
}

// watchSize polls a folder until stop is called, which returns the largest size that was seen.
func watchSize(folder string) (stop func() int64) {
	result := make(chan int64)
	go func() {
		for peak := int64(0); ; {
			peak = max(peak, folderSize(folder))
			select {
			case result <- peak:
				return
			case <-time.After(workPollInterval):
			}
		}
	}()
	return func() int64 { return <-result }
}

// folderSize passes over errors, since a running job deletes files all the time.
func folderSize(folder string) (size int64) {
	_ = filepath.WalkDir(folder, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			if info, err := entry.Info(); err == nil {
				size += info.Size()
			}
		}
		return nil
	})
	return size
}

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"time"

	"github.com/cgmjob/cgmjob/internal/bytesize"
)

const (
	workPollInterval = 250 * time.Millisecond
	// Listing a large folder would take a tenth of the job's CPU, so each listing is followed by so many times as long a rest.
	idleShare = 50
)

// verification is what "cgmjob verify" took and said.
type verification struct {
	usage
	PeakWork   int64    `json:"peak_work_bytes"`
	OK         bool     `json:"ok"`
	Checked    []string `json:"checked"`
	NotChecked []string `json:"not_checked"`
}

// measureVerified runs a job in a folder, and then "cgmjob verify" with the same resources.
func measureVerified(ctx context.Context, binary, folder string, r *run) error {
	result, work := filepath.Join(folder, "result"), filepath.Join(folder, "verify")
	stop := watchSize(filepath.Join(result, "_work"))
	err := measureJob(jobCommand(ctx, binary, r, r.Input, result), r)
	if r.PeakWork = stop(); err != nil {
		return errors.Join(err, fmt.Errorf("its work space had reached %s", bytesize.Format(r.PeakWork)))
	}
	stop = watchSize(work)
	stdout, used, err := execute(command(ctx, binary, append([]string{"verify", result, "--work", work, "--json"}, r.Flags...)...))
	if r.Verify.PeakWork = stop(); err == nil {
		err = json.Unmarshal(stdout, &r.Verify)
	}
	if err == nil && !r.Verify.OK {
		err = fmt.Errorf("verify says %s", stdout)
	}
	if r.Verify.usage = used; err != nil {
		return fmt.Errorf("%s took %s, %s of memory and %s of work space, but is not confirmed: %w",
			r.Job, secondsText(r.Seconds), bytesize.Format(r.PeakRSS), bytesize.Format(r.PeakWork), err)
	}
	return nil
}

// watchSize polls a folder until stop is called, which returns the largest size that was seen.
func watchSize(folder string) (stop func() int64) {
	result := make(chan int64)
	go func() {
		for peak := int64(0); ; {
			start := time.Now()
			peak = max(peak, folderSize(folder))
			select {
			case result <- peak:
				return
			case <-time.After(max(workPollInterval, idleShare*time.Since(start))):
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

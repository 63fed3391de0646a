// Package profiles holds the measured runs from which plan estimates the built-in jobs. "make profiles" measures them again.
package profiles

import (
	_ "embed"
	"fmt"
	"strings"

	"github.com/cgmjob/cgmjob/pipeline/job"
)

//go:embed runs.txt
var runs string

// Of returns a job's profile.
func Of(name string) (profile job.Profile) {
	for line := range strings.Lines(runs) {
		if figures, found := strings.CutPrefix(line, name+" "); found {
			var run job.Measured
			if _, err := fmt.Sscan(figures, &run.Rows, &run.Memory, &run.Partitions, &run.Rounds, &run.BytesStored, &run.Puts, &run.Gets); err != nil {
				panic(fmt.Sprintf("runs.txt: %q: %v", line, err))
			}
			profile = append(profile, run)
		}
	}
	return profile
}

package main

import "fmt"

// countedJobs have their main count in the summary, under the job's own name.
var countedJobs = map[string]bool{"components": true, "blocks": true, "ears": true}

// compareAnswers requires all runs of one job on one input to find the same count.
func compareAnswers(runs []run) error {
	for i, r := range runs {
		if !countedJobs[r.Job] {
			continue
		}
		count, found := r.Summary[r.Job].(float64)
		if !found {
			return fmt.Errorf("%s on %s gave no count", r.name(), r.Workload)
		}
		for _, other := range runs[:i] {
			if other.Job == r.Job && other.Workload == r.Workload && other.Edges == r.Edges && other.Summary[r.Job] != count {
				return fmt.Errorf("the answers on %s differ: %s counts %.0f, but %s counts %.0f", r.Workload, other.name(), other.Summary[r.Job], r.name(), count)
			}
		}
	}
	return nil
}
